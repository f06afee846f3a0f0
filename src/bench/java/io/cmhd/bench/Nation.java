package io.cmhd.bench;

import java.util.Locale;
import java.util.random.RandomGenerator;

/** The 25 nations of the benchmark, in the order of their keys. */
enum Nation {
  ALGERIA("AFRICA"),
  ARGENTINA("AMERICA"),
  BRAZIL("AMERICA"),
  CANADA("AMERICA"),
  EGYPT("MIDDLE EAST"),
  ETHIOPIA("AFRICA"),
  FRANCE("EUROPE"),
  GERMANY("EUROPE"),
  INDIA("ASIA"),
  INDONESIA("ASIA"),
  IRAN("MIDDLE EAST"),
  IRAQ("MIDDLE EAST"),
  JAPAN("ASIA"),
  JORDAN("MIDDLE EAST"),
  KENYA("AFRICA"),
  MOROCCO("AFRICA"),
  MOZAMBIQUE("AFRICA"),
  PERU("AMERICA"),
  CHINA("ASIA"),
  ROMANIA("EUROPE"),
  SAUDI_ARABIA("MIDDLE EAST"),
  VIETNAM("ASIA"),
  RUSSIA("EUROPE"),
  UNITED_KINGDOM("EUROPE"),
  UNITED_STATES("AMERICA");

  static final int CITIES = 10;

  private final String region;

  Nation(String region) {
    this.region = region;
  }

  static Nation any(RandomGenerator random) {
    return values()[random.nextInt(values().length)];
  }

  String region() {
    return region;
  }

  String label() {
    return name().replace('_', ' ');
  }

  /** The nation's first nine characters, padded with blanks, and a digit. */
  String city(int number) {
    return String.format(Locale.ROOT, "%-9.9s%d", label(), number);
  }
}

package io.cmhd.bench;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.random.RandomGenerator;

/** A member of the benchmark's calendar. */
record Day(LocalDate date) {
  static final LocalDate FIRST = LocalDate.of(1992, 1, 1);
  static final LocalDate LAST = LocalDate.of(1998, 12, 31);

  /** Orders stop 151 days before the calendar does, on 2 August 1998. */
  static final int ORDER_DAYS = (int) ChronoUnit.DAYS.between(FIRST, LAST) + 1 - 151;

  private static final DateTimeFormatter YEAR_MONTH =
      DateTimeFormatter.ofPattern("MMMyyyy", Locale.ENGLISH);

  /** The day that is so many after the first. */
  static Day of(int number) {
    return new Day(FIRST.plusDays(number));
  }

  static Day anyWithOrders(RandomGenerator random) {
    return of(random.nextInt(ORDER_DAYS));
  }

  int key() {
    return yearMonthNumber() * 100 + date.getDayOfMonth();
  }

  int year() {
    return date.getYear();
  }

  int yearMonthNumber() {
    return year() * 100 + date.getMonthValue();
  }

  String yearMonth() {
    return YEAR_MONTH.format(date);
  }

  int week() {
    return date.getDayOfYear() / 7 + 1;
  }
}

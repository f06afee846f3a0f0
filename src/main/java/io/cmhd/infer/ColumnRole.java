package io.cmhd.infer;

import io.cmhd.model.ColumnType;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;
import java.util.regex.Pattern;

/** The part that a column should play in a cube, as its name and values suggest. */
enum ColumnRole {
  /** The finest level of a calendar. */
  DATE,
  /** A level or an attribute. */
  CATEGORY,
  MEASURE,
  /** An identifier, free text, a coordinate, or a column with no values. */
  DETAIL;

  private static final Set<String> KEY_ENDINGS =
      Set.of(
          "id", "ids", "key", "sk", "pk", "fk", "no", "nr", "num", "number", "code", "ref",
          "index");
  private static final Set<String> KEY_WORDS =
      Set.of(
          "uuid",
          "guid",
          "sku",
          "ean",
          "upc",
          "gtin",
          "isbn",
          "iban",
          "ssn",
          "phone",
          "telephone",
          "fax",
          "fips",
          "email");
  private static final Pattern KEY_SUFFIX =
      Pattern.compile(
          ".+key|(order|user|customer|cust|product|store|item|row|account|vendor|session)id");
  private static final Set<String> POSTCODES =
      Set.of(
          "zip",
          "zipcode",
          "postcode",
          "postal",
          "postalcode",
          "plz",
          "postleitzahl",
          "pincode",
          "cep");
  private static final Set<String> PROSE =
      Set.of(
          "comment",
          "comments",
          "note",
          "notes",
          "remark",
          "remarks",
          "description",
          "text",
          "message",
          "memo");
  private static final Set<String> COORDINATES =
      Set.of("lat", "latitude", "lon", "lng", "longitude");

  private static final Set<String> CODE_ENDINGS =
      Set.of(
          "status",
          "state",
          "type",
          "kind",
          "category",
          "class",
          "flag",
          "version",
          "priority",
          "severity",
          "port",
          "zone",
          "region",
          "district",
          "tier",
          "segment",
          "group",
          "channel",
          "method",
          "reason",
          "mode",
          "station");
  private static final Set<String> AMOUNTS =
      Set.of(
          "amount",
          "price",
          "cost",
          "fee",
          "cents",
          "total",
          "sales",
          "revenue",
          "salary",
          "value",
          "size",
          "bytes",
          "count",
          "quantity");

  /** So few values make a category, however few the rows. */
  private static final int FEW = 20;

  private static final int PROSE_LENGTH = 60;
  private static final int LONGEST_CATEGORY = 1000;

  /**
   * The role of a column.
   *
   * @param rows how many the source has
   */
  static ColumnRole of(ColumnProfile column, long rows) {
    ColumnType type = column.type();
    if (type.equals(ColumnType.DATE) || type.kind() == ColumnType.Kind.TIMESTAMP) {
      return DATE;
    }
    int distinct = column.distinct.size();
    boolean isMostlyUnique = 2 * distinct > column.filled;
    if (isKey(column)) {
      // A store's number is a category. An order's, which a few facts share, is not.
      boolean isRare = distinct > 5 * FEW && 10 * distinct > column.filled;
      return isMostlyUnique || isRare ? DETAIL : CATEGORY;
    }
    if (type.isNumeric()) {
      if (isCalendarPart(column) || isPostcode(column.name()) || isCode(column)) {
        return CATEGORY;
      }
      if (column.mentions(COORDINATES)) {
        return DETAIL;
      }
      return countsRows(column, rows) ? DETAIL : MEASURE;
    }
    if (distinct == 0 || isProse(column)) {
      return DETAIL;
    }
    return isMostlyUnique && distinct > FEW ? DETAIL : CATEGORY;
  }

  /** Whether a name is that of postcodes, which are text even where none begins with a zero. */
  static boolean isPostcode(String name) {
    List<String> words = ColumnProfile.words(name);
    int size = words.size();
    String lastTwo = String.join("", words.subList(Math.max(0, size - 2), size));
    return size > 0
        && (POSTCODES.contains(words.get(size - 1))
            || POSTCODES.contains(lastTwo)
            || lastTwo.matches("zip\\d|codepostal"));
  }

  /**
   * Whether it numbers years, months or the like. Its range tells sale_year from sales_last_year.
   */
  private static boolean isCalendarPart(ColumnProfile column) {
    String word = column.lastWord();
    if (column.words.contains("per")) {
      return false;
    }
    if (column.words.contains("of") && column.words.size() == 3) {
      word = column.words.get(0);
    }
    return switch (word) {
      case "year", "yr" -> column.isWithin(1000, 2999);
      case "quarter", "qtr" -> column.isWithin(1, 4);
      case "month", "yearmonth" -> column.isWithin(1, 12) || column.isWithin(100_001, 299_912);
      case "week" -> column.isWithin(0, 53);
      case "day", "weekday" -> column.isWithin(0, 366) || column.isWithin(10_000_101, 29_991_231);
      case "hour" -> column.isWithin(0, 24);
      case "date" -> column.isWhole();
      default -> false;
    };
  }

  /**
   * Whether it is a few whole numbers that stand for kinds: by its name, or as scattered codes of
   * equally many digits, such as 200, 304 and 404.
   */
  private static boolean isCode(ColumnProfile column) {
    int distinct = column.distinct.size();
    if (!column.isWhole() || distinct == 0 || distinct > 50 * FEW) {
      return false;
    }
    if (CODE_ENDINGS.contains(column.lastWord())
        && !column.mentions(AMOUNTS)
        && !column.words.contains("per")) {
      return true;
    }
    boolean ofOneLength = column.isWithin(100, 999) || column.isWithin(1000, 9999);
    if (!ofOneLength
        || distinct > 10 * FEW
        || column.filled < FEW * distinct
        || column.mentions(AMOUNTS)) {
      return false;
    }
    LongSummaryStatistics range =
        column.distinct.stream().mapToLong(column.type()::encode).summaryStatistics();
    return range.getMax() - range.getMin() > 4L * distinct;
  }

  private static boolean isKey(ColumnProfile column) {
    return (column.type().isText() || column.isWhole())
        && (KEY_ENDINGS.contains(column.lastWord())
            || KEY_WORDS.contains(column.lastWord())
            || KEY_SUFFIX.matcher(column.lastWord()).matches()
            || column.words.indexOf("id") == 0
            || column.name().endsWith("#"));
  }

  /** Whether it gives every row its own number, with next to no gaps. */
  private static boolean countsRows(ColumnProfile column, long rows) {
    if (!column.isWithin(Long.MIN_VALUE, Long.MAX_VALUE)
        || column.codes.length < FEW
        || column.distinct.size() < column.codes.length) {
      return false;
    }
    LongSummaryStatistics range =
        column.distinct.stream().mapToLong(column.type()::encode).summaryStatistics();
    return (double) range.getMax() - (double) range.getMin() < 1.1 * (double) rows;
  }

  private static boolean isProse(ColumnProfile column) {
    if (!column.type().isText()) {
      return false;
    }
    double length =
        column.distinct.stream().mapToInt(text -> text.toString().length()).average().orElse(0);
    boolean isVaried = 10 * column.distinct.size() > column.filled;
    return column.longestText > LONGEST_CATEGORY
        || (isVaried && (length > PROSE_LENGTH || column.mentions(PROSE)));
  }
}

package io.cmhd.cli.shell;

import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.model.Names;
import java.util.List;
import java.util.Locale;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.parser.SqlParser;

/** The words of the dialect that the shell completes and suggests. */
final class Vocabulary {
  /** Those that give a query its form. SQL has hundreds more, which would bury the user's names. */
  static final List<String> KEYWORDS =
      List.of(
          "SELECT",
          "DISTINCT",
          "FROM",
          "WHERE",
          "GROUP",
          "HAVING",
          "ORDER",
          "LIMIT",
          "OFFSET",
          "JOIN",
          "UNION",
          "WITH",
          "BETWEEN",
          "CASE",
          "WHEN",
          "THEN",
          "ELSE",
          "NULL",
          "LIKE",
          "ILIKE",
          "INTERVAL",
          "DATE",
          "TIMESTAMP",
          "FILTER",
          "OVER",
          "PARTITION",
          "ROLLUP",
          "EXPLAIN",
          "PLAN",
          "SHOW",
          "TABLES",
          "DESCRIBE",
          "DESC");

  private Vocabulary() {}

  static List<String> functions() {
    return Dialect.operators().getOperatorList().stream()
        .filter(SqlFunction.class::isInstance)
        .map(function -> function.getName().toUpperCase(Locale.ROOT))
        .filter(name -> name.matches("[A-Z]\\w*"))
        .distinct()
        .toList();
  }

  /** A name as it must be typed. */
  static String quoted(String name) {
    boolean isPlain =
        name.matches("[A-Za-z_]\\w*")
            && !SqlParser.create("").getMetadata().isReservedWord(name.toUpperCase(Locale.ROOT));
    return isPlain ? name : Names.quoted(name);
  }
}

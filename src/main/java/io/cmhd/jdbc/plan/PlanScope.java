package io.cmhd.jdbc.plan;

import io.cmhd.jdbc.plan.PlanCache.TableUse;
import java.util.ArrayList;
import java.util.List;

/** What a plan depends on, and so which later statements it may serve. */
final class PlanScope {
  private final List<TableUse> tables = new ArrayList<>();
  private boolean reusable = true;
  private boolean isPrivate;

  void reads(TableUse table) {
    tables.add(table);
  }

  /** For all but a query that reads nothing but cubes. */
  void servesOnce() {
    reusable = false;
  }

  /** A program can add a function to the schemas of one connection. */
  void callsSchemaFunction() {
    isPrivate = true;
  }

  boolean isReusable() {
    return reusable;
  }

  /** Whether it may serve its own connection alone. */
  boolean isPrivate() {
    return isPrivate;
  }

  List<TableUse> tables() {
    return List.copyOf(tables);
  }
}

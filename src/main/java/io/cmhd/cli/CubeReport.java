package io.cmhd.cli;

import io.cmhd.build.CubeLocation;
import io.cmhd.build.UnmatchedFacts;
import io.cmhd.cli.shell.TextTable;
import io.cmhd.cli.shell.TextTable.Heading;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.StarLayout;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.SegmentSummary;
import io.cmhd.store.Snapshot;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** What {@code cmhd inspect} prints for one cube. */
final class CubeReport {
  private final PrintWriter out;

  CubeReport(PrintWriter out) {
    this.out = out;
  }

  void print(CubeLocation location, Snapshot snapshot, boolean everySegment) {
    Manifest manifest = snapshot.manifest();
    out.println("Cube " + location.definition().name() + ": " + Amounts.of(manifest));
    out.println("Version " + manifest.version() + ", in " + location.directory().path());
    manifest.changes().forEach(change -> out.println("Change: " + change.description()));
    if (!manifest.tuning().isEmpty()) {
      out.println("Tuned for " + Amounts.count(manifest.tuning().needs().size(), "logged need"));
    }
    columns(snapshot.layout(), manifest.columns().size());
    StarLayout star = manifest.starLayout();
    if (star != null) {
      joins(snapshot, star);
    }
    segments(manifest);
    List<Segment> shown =
        everySegment
            ? snapshot.segments()
            : snapshot.segments().stream().max(Comparator.comparing(Segment::facts)).stream()
                .toList();
    for (Segment segment : shown) {
      int number = snapshot.segments().indexOf(segment) + 1;
      String suffix = snapshot.segments().size() == 1 ? "" : " of segment " + number;
      SegmentSummary summary = segment.summary();
      hierarchies(summary, suffix);
      facts(summary, suffix);
      trees(summary, suffix);
    }
    if (shown.size() < snapshot.segments().size()) {
      out.println("That is the largest segment; --all shows every one.");
    }
    out.println();
  }

  private void joins(Snapshot snapshot, StarLayout star) {
    TextTable table =
        table(
            "Joins",
            Heading.left("table"),
            Heading.left("on"),
            Heading.right("rows"),
            Heading.right("bytes"),
            Heading.right("unmatched facts"));
    for (StarLayout.Role join : star.joins()) {
      StarLayout.Table joined = star.tables().get(join.table());
      StarLayout.Role parent = star.roles().get(join.parent());
      List<String> keys = new ArrayList<>();
      for (int i = 0; i < join.key().size(); i++) {
        Column foreign = star.tables().get(parent.table()).columns().get(join.foreignKey().get(i));
        keys.add(
            parent.name()
                + "."
                + foreign.name()
                + " = "
                + joined.columns().get(join.key().get(i)).name());
      }
      Manifest stored = snapshot.tables().get(join.table() - 1).manifest();
      table.add(
          List.of(
              joined.name() + (join.name().equals(joined.name()) ? "" : " as " + join.name()),
              lines(keys),
              Amounts.number(stored.facts()),
              Amounts.number(stored.bytes()),
              Amounts.number(UnmatchedFacts.count(snapshot, join))));
    }
    table.finish();
  }

  private void columns(CubeLayout layout, int visible) {
    TextTable table =
        table("Columns", Heading.left("column"), Heading.left("type"), Heading.left("role"));
    int[] owners = layout.dimensionsByColumn();
    for (int column = 0; column < visible; column++) {
      String role = layout.measures().contains(column) ? "measure" : "detail";
      if (owners[column] >= 0) {
        CubeLayout.Dimension dimension = layout.dimensions().get(owners[column]);
        int level = dimension.levels().indexOf(column) + 1;
        role = (level > 0 ? "level " + level : "attribute") + " of " + dimension.name();
      }
      table.add(List.of(layout.columns().get(column).name(), layout.type(column).toString(), role));
    }
    table.finish();
  }

  private void segments(Manifest manifest) {
    CubeLayout layout = manifest.layout();
    int period = periodColumn(layout);
    TextTable table =
        table(
            "Segments",
            Heading.right("#"),
            Heading.left("file"),
            Heading.right("facts"),
            Heading.right("bytes"),
            Heading.left(layout.columns().get(period).name()));
    int number = 0;
    for (Manifest.Entry entry : manifest.segments()) {
      table.add(
          List.of(
              Amounts.number(++number),
              entry.file(),
              Amounts.number(entry.facts()),
              Amounts.number(entry.allBytes()),
              range(entry.bounds().get(period), layout.type(period))));
    }
    table.finish();
  }

  /** The column that best tells segments apart: the first date or time, else the first of all. */
  private static int periodColumn(CubeLayout layout) {
    for (int column = 0; column < layout.columns().size(); column++) {
      if (layout.type(column).isTemporal()) {
        return column;
      }
    }
    return 0;
  }

  private static String range(Segment.Bounds bounds, ColumnType type) {
    return bounds.min() == null || bounds.max() == null
        ? ""
        : type.format(bounds.min()) + " to " + type.format(bounds.max());
  }

  private void hierarchies(SegmentSummary summary, String suffix) {
    TextTable table =
        table(
            "Hierarchies" + suffix,
            Heading.left("dimension"),
            Heading.left("level"),
            Heading.right("members"),
            Heading.left("attributes"),
            Heading.right("bytes"));
    for (SegmentSummary.DimensionSummary dimension : summary.dimensions()) {
      List<SegmentSummary.LevelSummary> levels = dimension.levels();
      table.add(
          List.of(
              dimension.name(),
              lines(levels.stream().map(SegmentSummary.LevelSummary::name).toList()),
              lines(levels.stream().map(level -> Amounts.number(level.members())).toList()),
              lines(levels.stream().map(level -> String.join(", ", level.attributes())).toList()),
              Amounts.number(dimension.bytes())));
    }
    table.finish();
  }

  private void facts(SegmentSummary summary, String suffix) {
    TextTable table =
        table(
            "Facts" + suffix,
            Heading.left("column"),
            Heading.left("encoding"),
            Heading.right("bytes"));
    for (SegmentSummary.ColumnSummary column : summary.factColumns()) {
      table.add(List.of(column.name(), column.encoding(), Amounts.number(column.bytes())));
    }
    table.finish();
  }

  private void trees(SegmentSummary summary, String suffix) {
    out.println();
    out.println("Trees" + suffix);
    for (SegmentSummary.TreeSummary tree : summary.trees()) {
      out.printf(
          "%s: %s, %s, %s%n",
          tree.name(),
          tree.kind(),
          Amounts.count(tree.nodes(), "node"),
          Amounts.count(tree.bytes(), "byte"));
      out.println("  steps:  " + String.join(" > ", tree.steps()));
      out.println("  serves: " + String.join(", ", tree.serves()));
      out.println("  stores: " + String.join(", ", tree.aggregates()));
    }
  }

  private TextTable table(String title, Heading... headings) {
    out.println();
    out.println(title);
    return new TextTable(List.of(headings), out);
  }

  private static String lines(List<String> lines) {
    return String.join("\n", lines);
  }
}

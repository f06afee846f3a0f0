package io.cmhd.model;

import io.cmhd.model.CubeDefinition.Dimension;
import io.cmhd.model.TreeOptions.Budget;
import io.cmhd.model.TreeOptions.Cmhd;
import io.cmhd.model.TreeOptions.Treap;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a cube's keys {@code budget}, {@code schedule}, {@code trees} and {@code treaps}. */
final class TreeOptionsReader {
  static final int MAX_TREES = 64;

  private static final int DEFAULT_K = 4;
  private static final Pattern BUDGET =
      Pattern.compile("([0-9]{1,12}(?:\\.[0-9]{1,6})?) ?(%|(?:([KMGT])I?)?B|)");

  private final List<String> names;
  private final int[] heights;

  TreeOptionsReader(List<Dimension> dimensions) {
    names = dimensions.stream().map(Dimension::name).toList();
    heights = dimensions.stream().mapToInt(dimension -> dimension.levels().size()).toArray();
  }

  TreeOptions read(ModelNode cube) {
    DefinitionReader.limit(
        cube, cube.items("trees").size() + cube.items("treaps").size(), MAX_TREES, "named trees");
    return new TreeOptions(
        cube.find("budget")
            .map(TreeOptionsReader::budget)
            .orElse(
                cube.find("joins").isPresent() && cube.find("workload").isEmpty()
                    ? Budget.STAR
                    : Budget.DEFAULT),
        cube.find("schedule").map(this::schedule).orElse(null),
        cube.items("trees").stream().map(this::tree).toList(),
        cube.find("treaps")
            .map(treaps -> treaps.items().stream().map(this::treap).toList())
            .orElse(null));
  }

  private static Budget budget(ModelNode node) {
    if (node.isNumber()) {
      return new Budget(node.integer(0, Long.MAX_VALUE), 0);
    }
    Matcher matcher =
        BUDGET.matcher(node.isText() ? node.text().strip().toUpperCase(Locale.ROOT) : "");
    if (!matcher.matches()) {
      throw node.expected("a share such as \"25%\", a size such as \"64MB\", or 0");
    }
    double amount = Double.parseDouble(matcher.group(1));
    if (matcher.group(2).equals("%")) {
      return new Budget(0, amount / 100);
    }
    int power = matcher.group(3) == null ? 0 : 1 + "KMGT".indexOf(matcher.group(3));
    return new Budget((long) Math.scalb(amount, 10 * power), 0);
  }

  private Cmhd tree(ModelNode node) {
    node.allowOnly("schedule", "extremes");
    Schedule schedule = schedule(node.get("schedule"));
    if (schedule.steps().isEmpty()) {
      throw node.get("schedule").error("a tree needs at least one step");
    }
    return new Cmhd(schedule, extremes(node));
  }

  private Treap treap(ModelNode node) {
    node.allowOnly("dimensions", "k", "extremes");
    long k = node.find("k").map(given -> given.integer(2, Treap.MAX_K)).orElse((long) DEFAULT_K);
    return new Treap(dimensions(node.get("dimensions")), (int) k, extremes(node));
  }

  private static boolean extremes(ModelNode node) {
    return node.find("extremes").map(ModelNode::bool).orElse(true);
  }

  private Schedule schedule(ModelNode node) {
    if (node.isText() && node.text().equals("all")) {
      return Schedule.allAtOnce(heights);
    }
    if (!node.isList()) {
      throw node.expected("a list of steps, or \"all\"");
    }
    int[] reached = new int[heights.length];
    List<List<Integer>> steps = new ArrayList<>();
    for (ModelNode step : node.items()) {
      List<Integer> refined = dimensions(step);
      for (int dimension : refined) {
        if (++reached[dimension] > heights[dimension]) {
          throw step.error(
              "dimension \""
                  + names.get(dimension)
                  + "\" has no level left: it has "
                  + heights[dimension]);
        }
      }
      steps.add(refined);
    }
    return new Schedule(steps);
  }

  /** The positions of one name, or of a list of different names. */
  private List<Integer> dimensions(ModelNode node) {
    List<Integer> positions = new ArrayList<>();
    for (ModelNode item : node.isText() ? List.of(node) : node.items()) {
      String name = Names.abbreviate(item.text());
      int position = Names.indexOf(item.text(), names);
      if (position < 0) {
        throw item.error("there is no dimension \"" + name + "\"" + Names.suggest(name, names));
      }
      if (positions.contains(position)) {
        throw item.error("dimension \"" + name + "\" is named twice");
      }
      positions.add(position);
    }
    if (positions.isEmpty()) {
      throw node.error("name at least one dimension");
    }
    return positions;
  }
}

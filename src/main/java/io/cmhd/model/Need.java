package io.cmhd.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What one pass of a query needs of a tree. It goes by names and shares, so it holds no value of
 * the data, and suits any segment of its cube.
 *
 * @param cuts one for each dimension that the pass filters or groups by
 * @param statistics as SQL would write them; none if the pass needs single facts
 */
public record Need(String cube, List<Cut> cuts, List<String> statistics) {
  /**
   * What is asked of one dimension. To group one of eight years by month is levels (year, month),
   * grouped 2, touched (1/8) and open (0).
   *
   * @param levels from the top to the one that decides the pass
   * @param grouped how many of them it takes to tell the groups apart
   * @param touched the share of each level's members that the filter keeps, wholly or in part, down
   *     to the level that decides the filter; empty if there is no filter
   * @param open the share that it keeps only in part
   */
  public record Cut(List<String> levels, int grouped, List<Double> touched, List<Double> open) {}

  /** The need as JSON's maps and lists. */
  public Map<String, Object> toDocument() {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("cube", cube);
    document.put("cuts", cuts.stream().map(Need::toDocument).toList());
    document.put("statistics", statistics);
    return document;
  }

  private static Map<String, Object> toDocument(Cut cut) {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("levels", cut.levels());
    document.put("grouped", cut.grouped());
    if (!cut.touched().isEmpty()) {
      document.put("touched", cut.touched());
      document.put("open", cut.open());
    }
    return document;
  }

  /** Reads what {@link #toDocument} gave. */
  public static Need read(ModelNode node) {
    return new Need(
        node.get("cube").text(),
        node.get("cuts").items().stream().map(Need::readCut).toList(),
        texts(node.get("statistics")));
  }

  private static Cut readCut(ModelNode node) {
    List<String> levels = texts(node.get("levels"));
    List<Double> touched = shares(node.items("touched").stream());
    List<Double> open = shares(node.items("open").stream());
    if (touched.size() != open.size() || touched.size() > levels.size()) {
      throw node.error("its shares do not fit its levels");
    }
    return new Cut(levels, (int) node.get("grouped").integer(0, levels.size()), touched, open);
  }

  private static List<String> texts(ModelNode list) {
    return list.items().stream().map(ModelNode::text).toList();
  }

  private static List<Double> shares(Stream<ModelNode> items) {
    return items
        .map(
            item -> {
              double share = item.value() instanceof Number number ? number.doubleValue() : -1;
              if (share < 0 || share > 1) {
                throw item.expected("a share from 0 to 1");
              }
              return share;
            })
        .toList();
  }
}

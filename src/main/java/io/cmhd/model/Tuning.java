package io.cmhd.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What a cube was last tuned for. Its manifest keeps this, and the trees of every later segment are
 * chosen with it in view.
 *
 * @param needs the heaviest first
 */
public record Tuning(List<Weighted> needs) {
  public static final Tuning NONE = new Tuning(List.of());

  /** What the weights of all needs add up to, about. */
  public static final int WHOLE = 1_000_000;

  /** A need, and how much it matters beside the others. */
  public record Weighted(Need need, int weight) {}

  public Tuning {
    needs = List.copyOf(needs);
  }

  public boolean isEmpty() {
    return needs.isEmpty();
  }

  public String toJson() {
    List<Map<String, Object>> documents = new ArrayList<>();
    for (Weighted each : needs) {
      Map<String, Object> document = each.need().toDocument();
      document.put("weight", each.weight());
      documents.add(document);
    }
    return Documents.toJson(documents);
  }

  /** Reads what {@link #toJson} gave, or throws a {@link CubeException} that names its file. */
  public static Tuning fromJson(String json, String file) {
    return new Tuning(
        ModelNode.parse(json, file, Path.of("")).items().stream()
            .map(node -> new Weighted(Need.read(node), (int) node.get("weight").integer(1, WHOLE)))
            .toList());
  }
}

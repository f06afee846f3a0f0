package io.cmhd.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What a cube was last tuned for. Its manifest keeps this, and the trees of every later segment are
 * chosen with it in view. Each connection reads the manifest and has no use for this, so it stays
 * text until a builder asks.
 */
public record Tuning(String json) {
  public static final Tuning NONE = new Tuning("[]");

  /** What the weights of all needs add up to, about. */
  public static final int WHOLE = 1_000_000;

  /** A need, and how much it matters beside the others. */
  public record Weighted(Need need, int weight) {}

  /** Takes the heaviest need first. */
  public static Tuning of(List<Weighted> needs) {
    List<Map<String, Object>> documents = new ArrayList<>();
    for (Weighted each : needs) {
      Map<String, Object> document = each.need().toDocument();
      document.put("weight", each.weight());
      documents.add(document);
    }
    return new Tuning(Documents.toJson(documents));
  }

  public boolean isEmpty() {
    return json.equals(NONE.json);
  }

  public List<Weighted> needs() {
    return ModelNode.parse(json, "the cube's tuning", Path.of("")).items().stream()
        .map(node -> new Weighted(Need.read(node), (int) node.get("weight").integer(1, WHOLE)))
        .toList();
  }
}

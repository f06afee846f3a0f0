package io.cmhd.source.delta;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.model.CubeException;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The actions of a commit. Each is held whole, so its size is limited. */
final class ActionParser extends JsonParserDelegate {
  private static final int MAX_BYTES = 1 << 23;
  private static final int MAX_TOKENS = 200_000;
  private static final int MAX_DEPTH = 100;

  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(MAX_DEPTH)
                      .maxStringLength(MAX_BYTES)
                      .build())
              .build());

  private final Path commit;
  private long start;
  private int tokens;

  ActionParser(Path commit) throws IOException {
    super(JSON.createParser(commit.toFile()));
    this.commit = commit;
  }

  /** The next action, or null at the end. */
  @Nullable JsonNode nextAction() throws IOException {
    start = currentLocation().getByteOffset();
    tokens = 0;
    try {
      return nextToken() == null ? null : JSON.readTree(this);
    } catch (StreamConstraintsException e) {
      throw new CubeException(
          CubeException.Category.LIMIT,
          commit
              + ": an action is past the limits for a Delta log: 8 MiB, 200,000 keys and values, 100 levels of nesting",
          e);
    }
  }

  @Override
  public @Nullable JsonToken nextToken() throws IOException {
    if (++tokens > MAX_TOKENS || currentLocation().getByteOffset() - start > MAX_BYTES) {
      throw new StreamConstraintsException("the action is too large");
    }
    return super.nextToken();
  }
}

package io.cmhd.succinct;

import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** Writes structures to the heap, after a few stray bytes so that nothing is aligned. */
public final class Written {
  private Written() {}

  public static Input by(Consumer<Output> writer) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Output output = new Output(bytes);
    output.append(new byte[] {-1, -1, -1}, 3);
    writer.accept(output);
    output.pad();
    return new Input(Storage.wrap(bytes.toByteArray()), output.directory());
  }
}

package io.cmhd.model;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads files of SQL as editors save them: in UTF-8, or in UTF-16 with a byte-order mark. */
public final class SqlFiles {
  private static final String MARK = "\uFEFF";

  private SqlFiles() {}

  /** The text of a file. Another encoding is an error, as a guess would change its literals. */
  public static String read(Path file) throws IOException {
    return decode(Files.readAllBytes(file));
  }

  /** As {@link #read}, from a file's content. */
  public static String decode(byte[] bytes) throws IOException {
    int start = bytes.length < 2 ? 0 : ByteBuffer.wrap(bytes).getChar();
    Charset charset =
        start == 0xFEFF || start == 0xFFFE ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
    try {
      String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      return (text.startsWith(MARK) ? text.substring(1) : text).replaceAll("\r\n?", "\n");
    } catch (CharacterCodingException e) {
      throw new IOException("it is not text in UTF-8; save it in that encoding", e);
    }
  }
}

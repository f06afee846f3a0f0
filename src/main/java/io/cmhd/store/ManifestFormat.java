package io.cmhd.store;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.StarLayout;
import io.cmhd.model.Tuning;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A manifest as bytes, wherever they are kept. Numbers are big-endian. A string is an i32 count and
 * that many UTF-16 code units; a list is an i32 count and its items.
 *
 * <pre>
 * manifest   "CMHDCUBE", i32 format version, cube, its tuning if it has one,
 *            a star if the cube is over one, i32 CRC-32C of all before it
 * tuning     i32 -1, string JSON
 * cube       i64 version, string definition, string workload, layout, origin, list of change,
 *            list of segment
 * star       i32 visible columns, list of table, list of role, then for each table but the
 *            first: cube, string digest
 * table      string name, list of column
 * role       string name, i32 table, i32 parent, list of i32 foreign key, list of i32 key,
 *            list of i32 column, i32 matched
 * layout     list of column, list of dimension, list of i32 measure
 * column     string name, string kind, i32 precision, i32 scale
 * dimension  string name, list of i32 level, list of i32 attribute
 * origin     list of column, string path, string options, string fingerprint,
 *            list of string digest
 * change     string description, string digest
 * segment    string file, i32 facts, i64 bytes, i32 checksum, then for each column:
 *            value least, value greatest, u8 has NULLs; then from version 2 on
 *            u8 0, or u8 1 and its extras: string file, i64 bytes, i32 checksum
 * value      u8 0 if unknown; or u8 1, then a string for text and the encoded i64 for all else
 * </pre>
 */
public final class ManifestFormat {
  /** The format version that this release writes. It reads all earlier ones too. */
  public static final int VERSION = 2;

  /** The names of the files of segments. */
  public static final Pattern SEGMENT_NAME = Pattern.compile("[0-9a-z-]{1,80}\\.(segment|trees)");

  private static final byte[] MAGIC = "CMHDCUBE".getBytes(StandardCharsets.US_ASCII);

  /** No star starts with this. */
  private static final int TUNING_MARK = -1;

  private ManifestFormat() {}

  public static byte[] encode(Manifest manifest) {
    return new Writer().manifest(manifest);
  }

  /** Reads a manifest, or throws a {@link CubeException} that names {@code file}. */
  public static Manifest decode(byte[] bytes, String file) {
    int end = bytes.length - Integer.BYTES;
    if (end < MAGIC.length + Integer.BYTES) {
      throw damaged(file, "it is cut short");
    }
    if (!Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw damaged(file, "it does not begin as a manifest does");
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes).position(MAGIC.length);
    boolean intact = buffer.getInt(end) == checksum(bytes, end);
    int version = buffer.getInt();
    if (version > VERSION) {
      throw new CubeException(
          CubeException.Category.VERSION,
          "%s %shas format version %d, which is newer than this release of cmhd reads (%d)"
              .formatted(file, intact ? "" : "is damaged, or ", version, VERSION));
    }
    if (!intact || version < 1) {
      throw damaged(file, intact ? "it has no valid format version" : "its checksum is wrong");
    }
    try {
      return new Reader(buffer.limit(end), version).manifest();
    } catch (BufferUnderflowException e) {
      throw damaged(file, "it ends too early");
    } catch (IllegalArgumentException e) {
      throw damaged(file, String.valueOf(e.getMessage()));
    }
  }

  static CubeException damaged(String file, String cause) {
    return new CubeException(CubeException.Category.CORRUPT, file + " is damaged: " + cause);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, length);
    return (int) checksum.getValue();
  }

  private static final class Writer {
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();

    byte[] manifest(Manifest manifest) {
      output.writeBytes(MAGIC);
      i32(VERSION);
      cube(manifest);
      if (!manifest.tuning().isEmpty()) {
        i32(TUNING_MARK);
        string(manifest.tuning().json());
      }
      Manifest.Star star = manifest.star();
      if (star != null) {
        star(star);
      }
      i32(checksum(output.toByteArray(), output.size()));
      return output.toByteArray();
    }

    private void cube(Manifest manifest) {
      i64(manifest.version());
      string(manifest.definition());
      string(manifest.workload());
      layout(manifest.layout());
      origin(manifest.origin());
      list(manifest.changes(), this::change);
      list(manifest.segments(), entry -> segment(entry, manifest.layout()));
    }

    private void star(Manifest.Star star) {
      i32(star.layout().visible());
      list(star.layout().tables(), this::table);
      list(star.layout().roles(), this::role);
      for (int table = 0; table < star.tables().size(); table++) {
        cube(star.tables().get(table));
        string(star.digests().get(table));
      }
    }

    private void table(StarLayout.Table table) {
      string(table.name());
      list(table.columns(), this::column);
    }

    private void role(StarLayout.Role role) {
      string(role.name());
      i32(role.table());
      i32(role.parent());
      list(role.foreignKey(), this::i32);
      list(role.key(), this::i32);
      list(role.columns(), this::i32);
      i32(role.matched());
    }

    private void layout(CubeLayout layout) {
      list(layout.columns(), this::column);
      list(layout.dimensions(), this::dimension);
      list(layout.measures(), this::i32);
    }

    private void column(Column column) {
      string(column.name());
      string(column.type().kind().name());
      i32(column.type().precision());
      i32(column.type().scale());
    }

    private void dimension(CubeLayout.Dimension dimension) {
      string(dimension.name());
      list(dimension.levels(), this::i32);
      list(dimension.attributes(), this::i32);
    }

    private void origin(Manifest.Origin origin) {
      list(origin.columns(), this::column);
      string(origin.path());
      string(origin.options());
      string(origin.fingerprint());
      list(origin.digests(), this::string);
    }

    private void change(Manifest.Change change) {
      string(change.description());
      string(change.digest());
    }

    private void segment(Manifest.Entry entry, CubeLayout layout) {
      string(entry.file());
      i32(entry.facts());
      i64(entry.bytes());
      i32(entry.checksum());
      for (int column = 0; column < layout.columns().size(); column++) {
        Segment.Bounds bounds = entry.bounds().get(column);
        value(bounds.min(), layout.type(column));
        value(bounds.max(), layout.type(column));
        output.write(bounds.hasNulls() ? 1 : 0);
      }
      Manifest.Extras extras = entry.extras();
      output.write(extras == null ? 0 : 1);
      if (extras != null) {
        string(extras.file());
        i64(extras.bytes());
        i32(extras.checksum());
      }
    }

    private void value(@Nullable Object value, ColumnType type) {
      output.write(value == null ? 0 : 1);
      if (value instanceof String text) {
        string(text);
      } else if (value != null) {
        i64(type.encode(value));
      }
    }

    private <T> void list(List<T> items, Consumer<T> writer) {
      i32(items.size());
      items.forEach(writer);
    }

    private void string(String text) {
      i32(text.length());
      ByteBuffer units = ByteBuffer.allocate(text.length() * Character.BYTES);
      units.asCharBuffer().put(text);
      output.writeBytes(units.array());
    }

    private void i32(int number) {
      output.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
    }

    private void i64(long number) {
      output.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
    }
  }

  /** Never allocates by a count that the remaining bytes could not fill. */
  private record Reader(ByteBuffer input, int format) {
    Manifest manifest() {
      Manifest manifest = cube(true);
      require(!input.hasRemaining(), "bytes follow its end");
      require(
          manifest.allSegments().map(Manifest.Entry::file).distinct().count()
              == manifest.allSegments().count(),
          "it lists a segment twice");
      return manifest;
    }

    private Manifest cube(boolean isOutermost) {
      long version = input.getLong();
      String definition = string();
      String workload = string();
      CubeLayout layout =
          new CubeLayout(list(this::column), list(this::dimension), list(input::getInt));
      Manifest.Origin origin =
          new Manifest.Origin(list(this::column), string(), string(), string(), list(this::string));
      List<Manifest.Change> changes = list(() -> new Manifest.Change(string(), string()));
      List<Manifest.Entry> segments = list(() -> segment(layout));
      Tuning tuning = isOutermost ? tuning() : Tuning.NONE;
      Manifest.Star star = isOutermost && input.hasRemaining() ? star(layout) : null;
      return new Manifest(
          version, definition, workload, layout, origin, changes, segments, star, tuning);
    }

    private Tuning tuning() {
      if (!input.hasRemaining() || input.duplicate().getInt() != TUNING_MARK) {
        return Tuning.NONE;
      }
      input.position(input.position() + Integer.BYTES);
      return new Tuning(string());
    }

    private Manifest.Star star(CubeLayout flat) {
      StarLayout layout =
          new StarLayout(
              input.getInt(),
              list(() -> new StarLayout.Table(string(), list(this::column))),
              list(this::role));
      require(layout.fits(flat), "its star does not fit its layout");
      List<Manifest> tables = new ArrayList<>();
      List<String> digests = new ArrayList<>();
      for (StarLayout.Table table : layout.dimensionTables()) {
        Manifest stored = cube(false);
        require(
            stored.layout().columns().equals(table.columns()), "a table has two sets of columns");
        tables.add(stored);
        digests.add(string());
      }
      return new Manifest.Star(layout, tables, digests);
    }

    private StarLayout.Role role() {
      return new StarLayout.Role(
          string(),
          input.getInt(),
          input.getInt(),
          list(input::getInt),
          list(input::getInt),
          list(input::getInt),
          input.getInt());
    }

    private Column column() {
      return new Column(
          string(),
          new ColumnType(ColumnType.Kind.valueOf(string()), input.getInt(), input.getInt()));
    }

    private CubeLayout.Dimension dimension() {
      return new CubeLayout.Dimension(string(), list(input::getInt), list(input::getInt));
    }

    private Manifest.Entry segment(CubeLayout layout) {
      String file = fileName();
      int facts = input.getInt();
      long bytes = input.getLong();
      require(facts >= 0 && bytes >= 0, "a segment's size is negative");
      int checksum = input.getInt();
      List<Segment.Bounds> bounds = new ArrayList<>();
      for (Column column : layout.columns()) {
        bounds.add(new Segment.Bounds(value(column.type()), value(column.type()), flag()));
      }
      Manifest.Extras extras =
          format > 1 && flag()
              ? new Manifest.Extras(fileName(), input.getLong(), input.getInt())
              : null;
      return new Manifest.Entry(file, facts, bytes, checksum, bounds, extras);
    }

    private String fileName() {
      String file = string();
      require(SEGMENT_NAME.matcher(file).matches(), "a segment's name is not valid");
      return file;
    }

    private @Nullable Object value(ColumnType type) {
      if (!flag()) {
        return null;
      }
      return type.isText() ? string() : type.decode(input.getLong());
    }

    private boolean flag() {
      byte flag = input.get();
      require(flag == 0 || flag == 1, "a flag is neither 0 nor 1");
      return flag == 1;
    }

    private <T> List<T> list(Supplier<T> reader) {
      List<T> items = new ArrayList<>();
      for (int left = count(); left > 0; left--) {
        items.add(reader.get());
      }
      return items;
    }

    private String string() {
      char[] units = new char[count()];
      input.asCharBuffer().get(units);
      input.position(input.position() + units.length * Character.BYTES);
      return new String(units);
    }

    private int count() {
      int count = input.getInt();
      require(count >= 0 && count <= input.remaining(), "a count is out of range");
      return count;
    }

    private static void require(boolean holds, String cause) {
      if (!holds) {
        throw new IllegalArgumentException(cause);
      }
    }
  }
}

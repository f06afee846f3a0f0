package io.cmhd.source.csv;

import io.cmhd.model.FileOptions;
import io.cmhd.source.Batch;
import io.cmhd.source.Workers;
import io.cmhd.source.csv.CsvRows.Oddity;
import io.cmhd.source.text.Letters;
import io.cmhd.source.text.NullWords;
import io.cmhd.source.text.TextCache;
import io.cmhd.source.text.TextConverter;
import io.cmhd.source.text.TextFormat;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Converts rows into batches. For one thread. */
final class CsvLoader extends CsvRows {
  /**
   * The values that the caches of all text columns hold together: they must fit the processor's.
   */
  private static final int CACHED_TEXTS = 1 << 17;

  private final FileOptions options;
  private final boolean keepsEmptyRows;
  private final NullWords nulls;
  private final NullWords textNulls;
  private final Consumer<Batch> consumer;
  private final Batch batch;
  private final Target[] targets;
  private int row;
  private boolean trims;
  private boolean isQuotedEmptyNull;
  private int refusedSlot;
  private @Nullable String refusedValue;

  /** A value that is not of its column's type or spelling. */
  static final class Mismatch extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final int slot;
    final String value;
    final String place;

    Mismatch(int slot, String value, String place) {
      super(place);
      this.slot = slot;
      this.value = value;
      this.place = place;
    }
  }

  private record Target(Batch.Values values, TextConverter converter, @Nullable TextCache cache) {}

  CsvLoader(
      List<String> wanted,
      List<TextFormat> formats,
      FileOptions options,
      boolean keepsEmptyRows,
      Consumer<Batch> consumer) {
    super(wanted);
    this.options = options;
    this.keepsEmptyRows = keepsEmptyRows;
    this.consumer = consumer;
    nulls = new NullWords(options.nulls());
    textNulls = new NullWords(options.textNulls());
    batch = Batch.of(formats.stream().map(TextFormat::type).toList());
    targets = new Target[formats.size()];
    int share = CACHED_TEXTS / Math.max(16, targets.length) / Workers.threadsFor(Long.MAX_VALUE);
    for (int slot = 0; slot < targets.length; slot++) {
      TextFormat format = formats.get(slot);
      TextCache cache = format.type().isText() ? new TextCache(share) : null;
      targets[slot] = new Target(batch.column(slot), new TextConverter(format, options), cache);
    }
  }

  /** Whether a value of the column has lost digits. */
  boolean hasRounded(int slot) {
    return targets[slot].converter().hasRounded;
  }

  /** Delivers the rows that have not filled a batch. */
  void flush() {
    if (row > 0) {
      batch.setSize(row);
      row = 0;
      consumer.accept(batch);
    }
  }

  @Override
  void startFile(CsvDialect dialect) {
    trims = dialect.isPadded();
    isQuotedEmptyNull = dialect.quotesAll() || options.nulls().contains("");
  }

  @Override
  void value(int slot, char[] text, int from, int to, boolean isQuoted) {
    Target target = targets[slot];
    TextCache cache = target.cache();
    if (cache != null) {
      boolean isTrimmed = trims && !isQuoted;
      int start = isTrimmed ? Letters.skipSpaces(text, from, to) : from;
      int end = isTrimmed ? Letters.dropSpaces(text, start, to) : to;
      boolean isNull =
          start == end
              ? !isQuoted || isQuotedEmptyNull
              : (!isQuoted || isQuotedEmptyNull) && textNulls.contain(text, start, end);
      target.values().set(row, isNull ? null : cache.get(text, start, end));
    } else if (from == to || nulls.contain(text, from, to)) {
      target.values().set(row, null);
    } else if (!target.converter().convert(text, from, to, target.values(), row)
        && refusedValue == null) {
      refusedSlot = slot;
      refusedValue = new String(text, from, to - from).strip();
    }
  }

  @Override
  void endRow(CsvChunk chunk, CsvRow parsed, boolean isEmpty) {
    if (refusedValue != null) {
      throw new Mismatch(refusedSlot, refusedValue, place(chunk, parsed));
    }
    if (isEmpty && !keepsEmptyRows) {
      if (parsed.size > 1) {
        note(Oddity.EMPTY, chunk, parsed);
      }
    } else if (++row == Batch.CAPACITY) {
      flush();
    }
  }
}

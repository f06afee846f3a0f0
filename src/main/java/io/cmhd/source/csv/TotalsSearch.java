package io.cmhd.source.csv;

import io.cmhd.source.csv.SampleRow.Kind;
import io.cmhd.source.text.Letters;
import io.cmhd.source.text.NumberText;
import io.cmhd.source.text.NumberText.Marks;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a file, in order, that notes the rows that might be totals, with the sums of the
 * rows above each. A file gets this pass only once another has met such a row.
 */
final class TotalsSearch extends CsvRows {
  private static final int MOST_AMOUNTS = 12;
  private static final int MOST_SUSPECTS = 20_000;

  /** So many rows without keys, none of which is a sum, show that such rows are data. */
  private static final int PATIENCE = 32;

  private static final Marks[] MARKS = {Marks.POINT, Marks.COMMA};

  private final NumberText number = new NumberText();
  private final List<Suspect> suspects = new ArrayList<>();
  private final int[] amounts;
  private final int[] keys;

  /** The keys that are blank in a row with no label and a first field. */
  private final BitSet sometimesBlank = new BitSet();

  /** These hold two numbers for each amount: as read with a decimal point, and with a comma. */
  private final double[] sums;

  private final double[] greatest;
  private long rows;
  private long lastPosition = -1;
  private int keyless;
  private boolean mayGiveUp;
  private boolean notesGaps = true;

  /**
   * A row with a label such as Total, or with blank keys.
   *
   * @param group the same for rows with the same label in the same column
   * @param blankKeys the columns other than amounts that it leaves blank
   * @param isKeyless whether it has nothing but amounts and a label
   * @param isMisshapen whether it goes on past the last column, or ends before the first amount
   * @param sumsAbove of the rows that are {@code isCounted}, and those that are no suspects
   */
  record Suspect(
      long position,
      TotalLabel label,
      String group,
      BitSet blankKeys,
      boolean isKeyless,
      boolean isMisshapen,
      boolean isCounted,
      double[] values,
      double[] lastPlaces,
      double[] sumsAbove,
      long rowsAbove) {}

  /** All that the pass has found; the sums are those of the counted rows. */
  record Result(
      List<Suspect> suspects,
      double[] sums,
      double[] greatest,
      long rows,
      long lastPosition,
      BitSet sometimesBlank) {}

  /** Ends a pass that has shown rows without keys to be data. */
  static final class GivenUp extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  TotalsSearch(TextFile file, boolean mayGiveUp) {
    super(List.of());
    this.mayGiveUp = mayGiveUp;
    List<Kind> kinds = file.dialect.kinds();
    keys = file.keys;
    amounts =
        IntStream.range(1, kinds.size())
            .filter(column -> kinds.get(column) == Kind.NUMBER)
            .limit(MOST_AMOUNTS)
            .toArray();
    sums = new double[2 * amounts.length];
    greatest = new double[sums.length];
  }

  Result result() {
    return new Result(suspects, sums, greatest, rows, lastPosition, sometimesBlank);
  }

  @Override
  boolean isTotal(CsvChunk chunk, CsvRow row) {
    double[] values = new double[sums.length];
    double[] lastPlaces = new double[sums.length];
    for (int at = 0; at < values.length; at++) {
      int column = amounts[at / 2];
      int from =
          row.isBlank(column)
              ? 0
              : Letters.skipSpaces(row.text, row.starts[column], row.ends[column]);
      int to = row.isBlank(column) ? 0 : Letters.dropSpaces(row.text, from, row.ends[column]);
      double value = number.estimate(row.text, from, to, MARKS[at % 2]);
      values[at] = Double.isNaN(value) ? 0 : value;
      lastPlaces[at] = number.lastPlace();
    }
    lastPosition = chunk.positionOf(row.start);
    Suspect suspect = suspect(chunk, row, values, lastPlaces);
    if (suspect != null) {
      note(suspect);
    }
    if (suspect == null || suspect.isCounted()) {
      rows++;
      for (int at = 0; at < values.length; at++) {
        sums[at] += values[at];
        greatest[at] = Math.max(greatest[at], values[at]);
      }
    }
    // No row goes further, as this pass wants no columns.
    return true;
  }

  private @Nullable Suspect suspect(
      CsvChunk chunk, CsvRow row, double[] values, double[] lastPlaces) {
    TotalLabel label = TotalLabel.NONE;
    int labelled = -1;
    for (int field = 0; field < row.size; field++) {
      TotalLabel own = TotalLabel.of(chunk, row, field);
      if (own.compareTo(label) > 0) {
        label = own;
        labelled = field;
      }
    }
    BitSet blank = new BitSet();
    boolean isKeyless = true;
    for (int key : keys) {
      blank.set(key, row.isBlank(key));
      isKeyless &= row.isBlank(key) || key == labelled;
    }
    if (labelled < 0 && !isKeyless) {
      sometimesBlank.or(blank);
      if (blank.isEmpty() || !notesGaps) {
        return null;
      }
    }
    String group =
        labelled < 0
            ? ""
            : labelled
                + " "
                + (label == TotalLabel.PART
                    ? ""
                    : row.field(labelled).strip().toLowerCase(Locale.ROOT));
    boolean isCounted = labelled < 0 && !(isKeyless && rows == 0);
    return new Suspect(
        lastPosition,
        label,
        group,
        blank,
        isKeyless,
        !row.isBlankFrom(width())
            || (labelled >= 0 && row.size <= amounts[0] && !chunk.file().dialect.isRagged()),
        isCounted,
        values,
        lastPlaces,
        sums.clone(),
        rows);
  }

  private void note(Suspect suspect) {
    if (suspects.size() == MOST_SUSPECTS && notesGaps) {
      notesGaps = false;
      suspects.removeIf(each -> each.label() == TotalLabel.NONE && !each.isKeyless());
    }
    // Past the limit only the latest changes, so that a total at the very end is still seen.
    if (suspects.size() == MOST_SUSPECTS) {
      suspects.remove(MOST_SUSPECTS - 1);
    }
    suspects.add(suspect);
    mayGiveUp &= suspect.label() == TotalLabel.NONE;
    if (mayGiveUp
        && suspect.isKeyless()
        && ++keyless == PATIENCE
        && !new Totals(result()).addUp()) {
      throw new GivenUp();
    }
  }

  @Override
  void value(int slot, char[] text, int from, int to, boolean isQuoted) {}

  @Override
  void endRow(CsvChunk chunk, CsvRow row, boolean isEmpty) {}
}

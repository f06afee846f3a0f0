package io.cmhd.source.csv;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileOptions;
import io.cmhd.source.Batch;
import io.cmhd.source.DataFile;
import io.cmhd.source.Decision;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.FileColumns;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.text.ColumnEvidence;
import io.cmhd.source.text.DecodingReader;
import io.cmhd.source.text.FormatInference;
import io.cmhd.source.text.NullWords;
import io.cmhd.source.text.TextFormat;
import io.cmhd.source.text.TextInput;
import io.cmhd.source.text.ZoneEvidence;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Delimited files, or others that are shown as such. Types are inferred from the first rows and
 * checked on every value. At the first value that contradicts them, all rows are surveyed, so a
 * read starts over at most once.
 */
public final class DelimitedSource implements Source {
  private static final int SAMPLE_CHUNKS = 8;

  private final List<TextFile> files = new ArrayList<>();
  private final FileColumns columns = new FileColumns();
  private final DeclaredTypes types;
  private final List<Decision> decisions = new ArrayList<>();
  private final FileOptions options;
  private final int chunkLength;
  private final List<String> names;
  private final char delimiter;
  private final @Nullable ColumnType[] declared;
  private final List<ColumnEvidence> evidence;
  private final boolean keepsEmptyRows;

  /** The columns whose evidence is from all rows. */
  private final BitSet surveyed = new BitSet();

  /** The formats that were handed out, which hold until a read says otherwise. */
  private final @Nullable TextFormat[] formats;

  /** Opens files of another format, which an opener turns into delimited text. */
  public DelimitedSource(
      List<DataFile> found, FileOptions options, DeclaredTypes types, TextInput.Opener opener) {
    this(found, options, types, CsvFile.CHUNK_LENGTH, opener);
  }

  DelimitedSource(List<DataFile> found, FileOptions options, DeclaredTypes types, int chunkLength) {
    this(
        found,
        options,
        types,
        chunkLength,
        (file, warnings) -> new DecodingReader(file, options.encoding(), warnings));
  }

  private DelimitedSource(
      List<DataFile> found,
      FileOptions options,
      DeclaredTypes types,
      int chunkLength,
      TextInput.Opener opener) {
    this.options = options;
    this.types = types;
    this.chunkLength = chunkLength;
    for (DataFile each : found) {
      boolean isHeadless = !files.isEmpty() && files.get(0).dialect.header().isEmpty();
      TextFile.of(each, isHeadless ? options.with("header", false) : options, opener)
          .ifPresent(file -> add(each, file));
    }
    if (files.isEmpty()) {
      throw SourceErrors.at(found.get(0).path(), "is empty; it needs at least a header row");
    }
    names = columns.names();
    delimiter = files.get(0).dialect.delimiter();
    declared = types.of(names);
    formats = new TextFormat[names.size()];
    CsvSurvey sample = withoutTotals(this::sample);
    evidence = new ArrayList<>(sample.columns);
    // Where any column may be NULL, so may all at once. Elsewhere such a row is a spreadsheet's
    // gap.
    int width = files.get(0).dialect.width();
    keepsEmptyRows =
        options.keepEmptyRows() == null
            ? width == 1 || evidence.stream().limit(width).allMatch(column -> column.hasBlanks)
            : options.keepEmptyRows();
  }

  /** Adds what the files' format has decided to what each read tells. */
  public Source telling(List<Decision> more) {
    decisions.addAll(more);
    return this;
  }

  /** A later part of a file that was cut in pieces has the columns of the first. */
  private void add(DataFile found, TextFile file) {
    if (!files.isEmpty()
        && file.dialect.header().isEmpty()
        && file.names.size() == files.get(0).names.size()) {
      file.names = files.get(0).names;
    }
    files.add(file);
    columns.add(found, file.names);
  }

  private CsvSurvey sample() {
    CsvSurvey sample = new CsvSurvey(names, new NullWords(options.nulls()));
    if (scan("", Progress.NONE).first(SAMPLE_CHUNKS, sample)) {
      surveyed.set(0, names.size());
    }
    return sample;
  }

  /** Makes a pass, and makes it again if the files must first be searched for totals. */
  private <T> T withoutTotals(Supplier<T> pass) {
    while (true) {
      try {
        return pass.get();
      } catch (CsvRows.MayBeTotal suspicion) {
        findTotals(suspicion);
      }
    }
  }

  private void findTotals(CsvRows.MayBeTotal suspicion) {
    files.forEach(file -> file.findTotals(suspicion.hasLabel, chunkLength));
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<Column> columns(List<Integer> wanted) {
    settle(wanted);
    return wanted.stream()
        .map(column -> new Column(names.get(column), format(column).type()))
        .toList();
  }

  @Override
  public Optional<String> whyText(int column) {
    if (declared[column] != null) {
      return Optional.empty();
    }
    return withoutTotals(
        () -> new CsvOddValue(names.get(column), options).explain(scan("", Progress.NONE)));
  }

  @Override
  public Optional<Decision> zone() {
    List<ColumnEvidence> all = surveyAll(Progress.NONE);
    return ZoneEvidence.choose(
        IntStream.range(0, all.size())
            .filter(
                column ->
                    all.get(column).isDate()
                        && (declared[column] == null || declared[column].isTemporal()))
            .mapToObj(column -> all.get(column).zones)
            .toList());
  }

  @Override
  public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {
    settle(wanted);
    List<String> wantedNames = wanted.stream().map(names::get).toList();
    List<TextFormat> wantedFormats = wanted.stream().map(this::format).toList();
    List<CsvLoader> loaders;
    try {
      loaders =
          scan("reading rows", progress)
              .inParallel(
                  () ->
                      new CsvLoader(wantedNames, wantedFormats, options, keepsEmptyRows, consumer));
    } catch (CsvLoader.Mismatch mismatch) {
      throw reconsider(wanted, mismatch, progress);
    } catch (CsvRows.MayBeTotal suspicion) {
      findTotals(suspicion);
      throw new TypesWidened(String.valueOf(suspicion.getMessage()));
    }
    loaders.forEach(CsvLoader::flush);
    for (int slot : IntStream.range(0, wanted.size()).toArray()) {
      if (loaders.stream().anyMatch(loader -> loader.hasRounded(slot))) {
        progress.warn(SourceErrors.rounded(wantedNames.get(slot), wantedFormats.get(slot).type()));
      }
    }
    decisions.forEach(progress::decide);
    new CsvDecisions(files, options, progress).report(loaders);
    columns.warnOfDrift(wanted, options, progress);
  }

  /** The evidence on every column from every row. */
  public List<ColumnEvidence> surveyAll(Progress progress) {
    survey(IntStream.range(0, names.size()).boxed().toList(), progress);
    return evidence;
  }

  /** The first file's delimiter. */
  public char delimiter() {
    return delimiter;
  }

  /** How a column is read. */
  public TextFormat format(int column) {
    TextFormat format = formats[column];
    if (format == null) {
      FormatInference.Finding finding =
          inference().find(evidence.get(column), declared[column], types.grows(names.get(column)));
      if (finding instanceof FormatInference.Ambiguous ambiguous) {
        throw SourceErrors.at(
            describe(),
            "column " + SourceErrors.quote(names.get(column)) + ": " + ambiguous.cause());
      }
      format = ((FormatInference.Settled) finding).format();
      formats[column] = format;
    }
    return format;
  }

  /** Surveys all rows now if the first ones do not show how a wanted column is to be read. */
  private void settle(List<Integer> wanted) {
    FormatInference inference = inference();
    for (int column : wanted) {
      ColumnEvidence seen = evidence.get(column);
      boolean isOpen =
          declared[column] == null
              ? !seen.hasValues || inference.isOpen(seen)
              : !declared[column].isText() && inference.isOpen(seen);
      if (isOpen && formats[column] == null && !surveyed.get(column)) {
        survey(wanted, Progress.NONE);
        return;
      }
    }
  }

  private void survey(List<Integer> wanted, Progress progress) {
    List<Integer> open =
        wanted.stream()
            .filter(each -> !surveyed.get(each) && !evidence.get(each).isText())
            .toList();
    if (!open.isEmpty()) {
      List<String> openNames = open.stream().map(names::get).toList();
      NullWords nulls = new NullWords(options.nulls());
      for (CsvSurvey part :
          withoutTotals(
              () ->
                  scan("inferring types", progress)
                      .inParallel(() -> new CsvSurvey(openNames, nulls)))) {
        for (int slot = 0; slot < open.size(); slot++) {
          evidence.get(open.get(slot)).merge(part.columns.get(slot));
        }
      }
    }
    wanted.forEach(surveyed::set);
  }

  /** What to throw for a value that did not fit: the news of wider types, or an error. */
  private RuntimeException reconsider(
      List<Integer> wanted, CsvLoader.Mismatch mismatch, Progress progress) {
    int column = wanted.get(mismatch.slot);
    TextFormat before = format(column);
    ColumnEvidence alone = new ColumnEvidence();
    alone.add(mismatch.value.toCharArray(), 0, mismatch.value.length());
    boolean mayBeRespelled =
        alone.needsOrder || alone.withComma.isPossible || alone.withPoint.isPossible;
    if (before.origin() != TextFormat.Origin.DECLARED || mayBeRespelled) {
      survey(wanted, progress);
      wanted.forEach(each -> formats[each] = null);
      if (!format(column).equals(before)) {
        return new TypesWidened(
            "%s: column %s holds %s, unlike the first rows"
                .formatted(
                    mismatch.place,
                    SourceErrors.quote(names.get(column)),
                    SourceErrors.quote(mismatch.value)));
      }
    }
    return refusal(mismatch, names.get(column), before.type(), alone);
  }

  private static CubeException refusal(
      CsvLoader.Mismatch mismatch, String name, ColumnType type, ColumnEvidence value) {
    String advice = "";
    if (!value.missing.isEmpty()) {
      advice = "; if it stands for NULL, list it under \"nulls\" in the source";
    } else if (type.isExact() && value.withPoint.isPossible && !value.withPoint.isGrouped) {
      advice =
          "; it has more digits than the type holds; to let the type grow, set \"widen\" in the source to true";
    } else if (type.isNumeric() && (value.withComma.isPossible || value.withPoint.isPossible)) {
      advice = "; check the type's digits, or set \"decimalMark\" in the source";
    } else if (type.isTemporal() && value.withPoint.isPossible) {
      advice =
          "; if it counts time since 1970, give it the type TIMESTAMP and set \"epochUnit\" in the source";
    } else if (type.isTemporal() && value.needsOrder) {
      advice = "; check the date, or set \"dateOrder\" in the source";
    } else if (value.isText()) {
      advice = "; if the column holds text, make it VARCHAR in \"types\"";
    }
    return SourceErrors.at(
        mismatch.place, SourceErrors.notOfType(name, mismatch.value, type) + advice);
  }

  private FormatInference inference() {
    return new FormatInference(evidence, delimiter, options);
  }

  private CsvScan scan(String stage, Progress progress) {
    return new CsvScan(files, chunkLength, stage, progress);
  }

  private String describe() {
    return files.get(0).path + (files.size() > 1 ? " and " + (files.size() - 1) + " more" : "");
  }
}

package io.cmhd;

import io.cmhd.model.Column;
import io.cmhd.model.CubeException;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.TypedSource;
import io.cmhd.source.text.ValueConverter;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A program's rows. Their types are declared, so they are read only once. */
record RowSource(List<Column> columns, Iterable<@Nullable Object[]> rows) implements TypedSource {
  @Override
  public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {
    Batch batch = Batch.of(columns(wanted).stream().map(Column::type).toList());
    List<ValueConverter> converters = columns(wanted).stream().map(ValueConverter::new).toList();
    long number = 0;
    for (@Nullable Object[] row : rows) {
      number++;
      if (row == null || row.length != columns.size()) {
        throw error(number, (row == null ? "null" : row.length + " values") + " for " + names());
      }
      for (int i = 0; i < wanted.size(); i++) {
        Object value = row[wanted.get(i)];
        if (!converters.get(i).set(batch.column(i), batch.size(), value)) {
          throw error(number, converters.get(i).refusal(Objects.requireNonNull(value)));
        }
      }
      batch.setSize(batch.size() + 1);
      if (batch.size() == Batch.CAPACITY) {
        consumer.accept(batch);
        batch.setSize(0);
      }
    }
    if (batch.size() > 0) {
      consumer.accept(batch);
    }
    converters.forEach(converter -> converter.warning().ifPresent(progress::warn));
  }

  private static CubeException error(long row, String cause) {
    return new CubeException(CubeException.Category.SOURCE, "row " + row + ": " + cause);
  }
}

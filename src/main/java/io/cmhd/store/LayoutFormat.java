package io.cmhd.store;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * A layout in a segment's directory: a list of columns (name, kind's name, precision, scale), a
 * list of dimensions (name, list of levels, list of attributes) and a list of measures. A list is
 * its length, then its items.
 */
final class LayoutFormat {
  private LayoutFormat() {}

  static void write(Output output, CubeLayout layout) {
    output.number(layout.columns().size());
    for (Column column : layout.columns()) {
      output.text(column.name());
      output.text(column.type().kind().name());
      output.number(column.type().precision());
      output.number(column.type().scale());
    }
    output.number(layout.dimensions().size());
    for (CubeLayout.Dimension dimension : layout.dimensions()) {
      output.text(dimension.name());
      writeColumns(output, dimension.levels());
      writeColumns(output, dimension.attributes());
    }
    writeColumns(output, layout.measures());
  }

  static CubeLayout read(Input input) {
    return new CubeLayout(
        list(input, () -> new Column(input.text(), readType(input))),
        list(
            input,
            () -> new CubeLayout.Dimension(input.text(), readColumns(input), readColumns(input))),
        readColumns(input));
  }

  private static ColumnType readType(Input input) {
    return new ColumnType(
        ColumnType.Kind.valueOf(input.text()),
        input.number(0, ColumnType.MAX_PRECISION),
        input.number(0, ColumnType.MAX_PRECISION));
  }

  private static void writeColumns(Output output, List<Integer> columns) {
    output.number(columns.size());
    columns.forEach(output::number);
  }

  private static List<Integer> readColumns(Input input) {
    return list(input, () -> input.number(0, CubeLayout.MAX_COLUMNS));
  }

  private static <T> List<T> list(Input input, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (int left = input.number(0, CubeLayout.MAX_COLUMNS); left > 0; left--) {
      items.add(item.get());
    }
    return items;
  }
}

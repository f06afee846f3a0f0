package io.cmhd.source;

import io.cmhd.model.Column;
import java.util.List;

/** A source whose columns and types are known without reading it. */
public interface TypedSource extends Source {
  List<Column> columns();

  @Override
  default List<Column> columns(List<Integer> wanted) {
    return wanted.stream().map(columns()::get).toList();
  }

  @Override
  default List<String> names() {
    return columns().stream().map(Column::name).toList();
  }
}

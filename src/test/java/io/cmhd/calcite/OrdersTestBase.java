package io.cmhd.calcite;

import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives a test class its own {@link Orders}. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class OrdersTestBase {
  protected Orders orders;

  @BeforeAll
  void open(@TempDir Path directory) throws Exception {
    orders = new Orders(directory);
  }

  @AfterAll
  void close() throws SQLException {
    orders.close();
  }
}

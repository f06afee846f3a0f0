package io.cmhd.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.sql.SQLException;
import org.junit.jupiter.api.function.Executable;

/** Assertions on what a JDBC call throws. */
public final class SqlAssertions {
  private SqlAssertions() {}

  public static void assertFails(String state, String words, Executable call) {
    SQLException failure = assertThrows(SQLException.class, call);
    assertThat(failure.getMessage()).contains(words);
    assertThat(failure.getSQLState()).as(failure.getMessage()).isEqualTo(state);
  }
}

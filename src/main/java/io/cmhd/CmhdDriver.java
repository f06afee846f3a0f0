package io.cmhd;

import io.cmhd.jdbc.CubeDriver;

/**
 * The JDBC driver for {@code jdbc:cmhd:model=PATH}. It is registered as a service, so {@link
 * java.sql.DriverManager} finds it unasked; this is the name for tools that want a driver class.
 */
public final class CmhdDriver extends CubeDriver {
  static {
    new CmhdDriver().register();
  }

  /** Creates a driver, which holds no state. */
  public CmhdDriver() {}
}

package io.cmhd.jdbc.plan;

import java.util.Properties;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.prepare.CalcitePrepareImpl;

/** Prepares the statements of one connection. */
public final class CubePrepare extends CalcitePrepareImpl {
  /** Takes the connection's properties, laid over {@link #defaults}. */
  public CubePrepare(Properties properties) {}

  /** The connection properties of the dialect. */
  public static Properties defaults() {
    return new Properties();
  }

  /** The type factory that the connection must use. */
  public JavaTypeFactory typeFactory() {
    return new JavaTypeFactoryImpl();
  }
}

package io.cmhd.bench;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;

/** {@code cmhd serve} in a process of its own, through PostgreSQL's driver on loopback. */
final class PostgresSection {
  private static final long STREAMED_ROWS = 10_000_000;
  private static final int FETCH_ROWS = 10_000;

  private final Workbench bench;

  PostgresSection(Workbench bench) {
    this.bench = bench;
  }

  void run() throws Exception {
    CubeFiles cube = bench.cube(true);
    // Each driver has its own server, so that neither waits while the other's code is compiled.
    for (String driver : List.of("pgjdbc", "Avatica")) {
      try (Served served = Served.start(cube, "-Xmx1g")) {
        String url = driver.equals("pgjdbc") ? served.postgres() : served.avatica();
        new QuerySections(bench)
            .race(
                driver,
                "The 13 queries over loopback",
                SsbQuery.queries(),
                7,
                List.of(new Contender(driver, DriverManager.getConnection(url))),
                bench.duck().sorted());
      }
    }
    stream(cube);
  }

  /** Reads the facts, as often as it takes, from a server that could not hold them. */
  private void stream(CubeFiles cube) throws Exception {
    String heap = "-Xmx128m";
    try (Served served = Served.start(cube, heap);
        Connection client = DriverManager.getConnection(served.postgres());
        Statement statement = client.createStatement()) {
      long facts;
      try (ResultSet count = statement.executeQuery("SELECT count(*) FROM " + Query.TABLE)) {
        count.next();
        facts = count.getLong(1);
      }
      int copies = (int) ((STREAMED_ROWS + facts - 1) / facts);
      String select = "SELECT lo_orderdate, c_city, p_brand1, lo_revenue FROM " + Query.TABLE;
      client.setAutoCommit(false); // Or the driver would hold all the rows.
      statement.setFetchSize(FETCH_ROWS);
      long start = System.nanoTime();
      long rows = 0;
      try (ResultSet result =
          statement.executeQuery(String.join(" UNION ALL ", Collections.nCopies(copies, select)))) {
        while (result.next()) {
          rows++;
        }
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      if (rows != facts * copies) {
        throw new IllegalStateException(rows + " rows came, of " + facts * copies);
      }
      Table table =
          new Table(
              "One result of four columns, from a server with " + heap,
              List.of("Rows", "Time", "Rows a second"));
      table.add("" + rows, Table.time(seconds * 1e6), Table.digits(rows / seconds));
      table.print();
    }
  }
}

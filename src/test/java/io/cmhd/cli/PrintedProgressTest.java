package io.cmhd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.cli.shell.Screen;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PrintedProgressTest {
  @Test
  void aTerminalHasOneBarForLongWorkAndNoneOnceItIsDone() {
    ByteArrayOutputStream terminal = new ByteArrayOutputStream();
    Screen screen = new Screen(terminal);
    AtomicLong nanos = new AtomicLong();
    PrintedProgress progress = new PrintedProgress("sales", screen, nanos::get);
    progress.report("reading rows", 1, 4);
    assertThat(terminal.size()).isZero();
    for (int done = 2; done <= 3; done++) {
      nanos.addAndGet(2_000_000_000L);
      progress.report("reading rows", done, 4);
    }
    assertThat(terminal.toString(UTF_8))
        .containsSubsequence("[############------------] sales: reading rows, 50%", "\r", "75%")
        .doesNotContain("\n");
    screen.println("done");
    assertThat(terminal.toString(UTF_8)).endsWith("\r\033[Kdone" + System.lineSeparator());
  }
}

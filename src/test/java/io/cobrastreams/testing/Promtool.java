package io.cobrastreams.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Prometheus's own checker. */
public final class Promtool {
  private Promtool() {}

  /** Runs it with some standard input, and asserts that it finds no fault. */
  public static void accepts(String input, String... args) throws Exception {
    List<String> command = new ArrayList<>(List.of(args));
    command.add(0, Prerequisites.program("promtool").toString());
    Process promtool = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = promtool.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String said = new String(promtool.getInputStream().readAllBytes(), UTF_8);
    assertThat(promtool.waitFor()).as(said).isZero();
  }
}

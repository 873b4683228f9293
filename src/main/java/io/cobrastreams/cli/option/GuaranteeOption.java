package io.cobrastreams.cli.option;

import io.cobrastreams.streams.Guarantee;
import picocli.CommandLine.Option;

/** The option of every command that writes results or models. */
public final class GuaranteeOption {
  @Option(
      names = "--guarantee",
      paramLabel = "KIND",
      description =
          "exactly-once, or at-least-once for the lowest latency or a broker without"
              + " transactions. Default: exactly-once.")
  private Guarantee guarantee = Guarantee.EXACTLY_ONCE;

  public Guarantee value() {
    return guarantee;
  }
}

package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.model.Quantiles;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option of every command that predicts numbers. */
public final class QuantilesOption {
  @Option(
      names = "--quantiles",
      paramLabel = "LEVEL",
      split = ",",
      description =
          "Add the label's quantiles at these levels, such as 0.1,0.5,0.9. Default: none.")
  private List<Double> levels = new ArrayList<>();

  /** Returns the levels, rising. */
  public List<Double> levels() {
    try {
      return new Quantiles(levels).levels();
    } catch (IllegalArgumentException e) {
      throw new UsageException("--" + e.getMessage());
    }
  }
}

package io.cobrastreams.cli.option;

import io.cobrastreams.evaluation.Comparison;
import io.cobrastreams.evaluation.Testing;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.format.file.CsvScoredRows;
import io.cobrastreams.model.Threshold;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that asks for each tested row beside its prediction. */
public final class PredictionsOption {
  @Option(
      names = "--predictions",
      paramLabel = "FILE",
      description = "Also write each tested row beside its prediction, as CSV.")
  private @Nullable Path file;

  public boolean isGiven() {
    return file != null;
  }

  public void check(Path input) {
    if (file != null) {
      OutputFiles.check("--predictions", "predictions", file, input);
    }
  }

  /** Runs a test, and writes the rows that it scores. */
  public Comparison during(
      Function<Testing, Comparison> test,
      Label label,
      boolean hasSteps,
      @Nullable Threshold threshold,
      PrintWriter err) {
    try (Writer out = Files.newBufferedWriter(Objects.requireNonNull(file))) {
      CsvScoredRows table = new CsvScoredRows(out, label, hasSteps);
      Comparison findings =
          test.apply(
              new Testing(
                  threshold,
                  (row, prediction) -> {
                    try {
                      table.write(row, prediction, threshold);
                    } catch (IOException e) {
                      throw failure(e);
                    }
                  }));
      FileOptions.print(table.finish().stream().toList(), err);
      return findings;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static CobraException failure(IOException cause) {
    return new CobraException(
        "The predictions cannot be written: " + cause.getMessage() + ".", cause);
  }
}

package io.cobrastreams.cli.option;

import io.cobrastreams.evaluation.report.EvaluationReport;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Wording;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that asks for an HTML page. */
public final class ReportOption {
  @Option(
      names = "--report",
      paramLabel = "OUT.html",
      description = "Also write one self-contained page with the tables and the paper's figures.")
  private @Nullable Path file;

  /** Fails now for what would fail only after minutes of fitting. */
  public void check(Path... inputs) {
    if (file == null) {
      return;
    }
    OutputFiles.check("--report", "report", file, inputs);
    EvaluationReport.requireGraphics();
  }

  /** Makes the page and writes it, if one was asked for. */
  public void write(Supplier<String> page, PrintWriter err) {
    if (file == null) {
      return;
    }
    try {
      Files.writeString(file, page.get());
    } catch (IOException e) {
      throw new CobraException("The report cannot be written: " + e.getMessage() + ".", e);
    }
    err.println("Wrote the report to " + Wording.printable(file.toString()) + ".");
  }
}

package io.cobrastreams.format.file;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.model.Threshold;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tested rows beside their predictions, as a CSV table. The predictions come from several fits, so
 * it has only the columns that all of those share.
 */
public final class CsvScoredRows {
  private final Label label;
  private final boolean hasSteps;
  private final InputColumns input;

  /** Writes the header, for the classes of the whole file if the label has any. */
  public CsvScoredRows(Writer out, Label label, boolean hasSteps) throws IOException {
    this.label = label;
    this.hasSteps = hasSteps;
    input = new InputColumns(out, false);
    Classes classes = label.classes();
    List<String> header = new ArrayList<>();
    if (classes == null) {
      header.addAll(List.of("prediction", "lower", "upper"));
    } else {
      header.add("class");
      classes.names().forEach(name -> header.add("probabilities." + name));
      header.add("candidates");
    }
    if (hasSteps) {
      header.add("step");
    }
    CsvPredictions.CSV.printRecord(input.results(), header.toArray());
  }

  /** Writes a row, whose class this threshold chooses if there is one. */
  public void write(Row row, Prediction prediction, @Nullable Threshold threshold)
      throws IOException {
    Classes classes = label.classes();
    List<String> cells = new ArrayList<>();
    if (classes == null) {
      Stream.of(prediction.value(), prediction.lower(), prediction.upper())
          .forEach(number -> cells.add(CsvPredictions.number(number)));
    } else {
      Classification said =
          threshold == null
              ? prediction.classification()
              : threshold.decide(prediction.classification());
      cells.add(CsvPredictions.name(said.predicted()));
      classes.names().forEach(name -> cells.add(CsvPredictions.number(said.probability(name))));
      cells.add(CsvPredictions.name(String.join("; ", said.candidates())));
    }
    if (hasSteps) {
      cells.add(prediction.step().isPresent() ? "" + prediction.step().getAsInt() : "");
    }
    CsvPredictions.CSV.printRecord(input.results(), cells.toArray());
    input.append(FileRow.good("row", 0, label.filled(row)));
  }

  /** Ends the table, and returns a note if a column could not be kept. */
  public Optional<String> finish() throws IOException {
    return input.finish().map(note -> note.replace(InputColumns.ADVICE, ""));
  }
}

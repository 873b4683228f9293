package io.cobrastreams.format.file;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.cobrastreams.explanation.Explanation;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.json.JsonPredictionEncoder;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.model.Quantiles;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.apache.commons.csv.CSVFormat;

/** Predictions as a CSV table that is safe to open in a spreadsheet. */
final class CsvPredictions implements PredictionWriter {
  static final CSVFormat CSV = CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();
  private static final String FORMULA_STARTS = "=+-@\t\r";

  private final Writer out;
  private final boolean explained;
  private final int errorColumn;
  private final int width;
  private final boolean hasSteps;
  private final List<String> contributors;
  private final JsonPredictionEncoder json = new JsonPredictionEncoder();

  CsvPredictions(Writer out, CobraModel model, boolean explained) throws IOException {
    this.out = out;
    this.explained = explained;
    List<String> header = new ArrayList<>();
    if (model.predictsClasses()) {
      header.add("class");
      model.baseRates().classes().forEach(name -> header.add("probabilities." + name));
      header.addAll(List.of("candidates", "neighbors", "model"));
    } else {
      header.addAll(List.of("prediction", "lower", "upper", "neighbors", "model"));
      model.machines().forEach(machine -> header.add(text(machine)));
    }
    header.addAll(
        explained ? List.of("closest", "warnings", "error") : List.of("warnings", "error"));
    errorColumn = header.size() - 1;
    model.timeline().ifPresent(timed -> header.add("calibration"));
    contributors = explained ? model.explainedColumns() : List.of();
    if (!contributors.isEmpty()) {
      header.add("baseline");
      contributors.forEach(column -> header.add("contributions." + column));
      header.add("closest.json");
    }
    header.addAll(quantileColumns(model));
    hasSteps = model.hasHorizon();
    if (hasSteps) {
      header.add("step");
    }
    width = header.size();
    print(header);
  }

  @Override
  public void write(Prediction prediction) throws IOException {
    List<String> cells = prediction.isClass() ? ofClass(prediction) : ofNumber(prediction);
    if (explained) {
      cells.add(
          text(
              prediction.closest().stream()
                  .map(each -> describe(each, prediction))
                  .collect(joining("; "))));
    }
    cells.add(text(String.join("; ", prediction.warnings())));
    cells.add("");
    prediction.calibration().ifPresent(name -> cells.add(text(name)));
    if (!contributors.isEmpty()) {
      Explanation explanation = prediction.explanation().orElseThrow();
      cells.add(number(explanation.baseline()));
      contributors.forEach(
          column ->
              cells.add(number(Objects.requireNonNull(explanation.contributions().get(column)))));
      cells.add(json.closest(prediction));
    }
    prediction.quantiles().values().forEach(quantile -> cells.add(number(quantile)));
    if (hasSteps) {
      cells.add(
          prediction.step().isPresent() ? Integer.toString(prediction.step().getAsInt()) : "");
    }
    print(cells);
  }

  @Override
  public void writeError(String error) throws IOException {
    List<String> cells = new ArrayList<>(Collections.nCopies(width, ""));
    cells.set(errorColumn, text(error));
    print(cells);
  }

  private void print(List<String> cells) throws IOException {
    CSV.printRecord(out, cells.toArray());
  }

  private static List<String> ofNumber(Prediction prediction) {
    List<String> cells = new ArrayList<>();
    cells.add(number(prediction.value()));
    cells.add(number(prediction.lower()));
    cells.add(number(prediction.upper()));
    cells.add(Integer.toString(prediction.neighbors()));
    cells.add(text(prediction.model()));
    for (int machine = 0; machine < prediction.machines().size(); machine++) {
      cells.add(number(prediction.output(machine)));
    }
    return cells;
  }

  private static List<String> ofClass(Prediction prediction) {
    Classification said = prediction.classification();
    List<String> cells = new ArrayList<>(List.of(name(said.predicted())));
    said.probabilities().values().forEach(probability -> cells.add(number(probability)));
    cells.add(name(String.join("; ", said.candidates())));
    cells.add(Integer.toString(prediction.neighbors()));
    cells.add(text(prediction.model()));
    return cells;
  }

  /** A class or an entity such as -1 is no formula, and must keep its spelling. */
  static String name(String name) {
    return Double.isFinite(Cells.parse(name)) ? name : text(name);
  }

  private static String describe(Neighbor neighbor, Prediction of) {
    return "label %s at %s (%s)"
        .formatted(
            of.isClass()
                ? of.classification().classes().get((int) neighbor.label())
                : number(neighbor.label()),
            number(neighbor.distance()),
            String.join(" ", neighbor.agreed()));
  }

  static List<String> quantileColumns(CobraModel model) {
    return model.quantiles().stream().map(level -> "quantiles." + Quantiles.name(level)).toList();
  }

  static String number(double value) {
    return NumberOutput.toString(value, true);
  }

  /** A spreadsheet runs a cell that begins like a formula, unless an apostrophe goes first. */
  static String text(String text) {
    return !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
  }
}

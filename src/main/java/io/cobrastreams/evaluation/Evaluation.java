package io.cobrastreams.evaluation;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.evaluation.Contender.Kind;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.text.WordUtils;

/** What a cross-validation found, as text or JSON. */
public final class Evaluation {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  public final TrainingSettings settings;
  public final List<Fold> folds;
  public final Models firstFold;
  private final Map<Contender, Tally> tallies;
  private final List<String> warnings;

  /** The two models of one fold. */
  public record Models(CobraModel ours, CobraModel papers) {}

  Evaluation(
      TrainingSettings settings,
      List<Fold> folds,
      Models firstFold,
      Map<Contender, Tally> tallies,
      List<String> warnings) {
    this.settings = settings;
    this.folds = folds;
    this.firstFold = firstFold;
    this.tallies = tallies;
    this.warnings = warnings;
  }

  /** Returns the default's model of the first fold, which shows how the columns were read. */
  public CobraModel firstModel() {
    return firstFold.ours;
  }

  /** Returns the rows and machines that could not be tested, in sentences. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns those, after the first model's own. */
  public List<String> allWarnings() {
    FitReport first = firstFold.ours.report();
    List<String> all = new ArrayList<>();
    first
        .leftOut()
        .forEach(
            (name, why) -> all.add("Column " + Cells.quote(name) + " is left out: " + why + "."));
    first.warnings().forEach(warning -> all.add("In the first fold: " + warning));
    all.addAll(warnings);
    return all;
  }

  /** Returns the table, with a line above it and a few below. */
  public String text() {
    return "Predicting "
        + Cells.quote(settings.label())
        + ": "
        + scope()
        + "\n\n"
        + table().text()
        + "\n"
        + WordUtils.wrap(verdict() + " " + intervals(), 80, "\n", false)
        + "\n";
  }

  /** Returns the table's numbers in full, as one JSON object. */
  public String json() {
    ObjectNode root = JSON.objectNode().put("label", settings.label());
    root.put("rows", testedRows()).put("folds", folds.size());
    root.put("targetCoverage", settings.coverage());
    ArrayNode lines = root.putArray("estimators");
    for (Contender estimator : estimators()) {
      Tally tally = tally(estimator);
      ObjectNode line = lines.addObject().put("name", estimator.name());
      line.put("kind", estimator.kind().name().toLowerCase(Locale.ROOT).replace('_', '-'));
      line.set("mse", number(tally.meanSquaredError()));
      line.set("rmse", number(Math.sqrt(tally.meanSquaredError())));
      line.set("r2", number(tally.explained()));
      putInterval(line, tally).put("fitSeconds", tally.secondsPerFit());
      line.putArray("foldMse")
          .addAll(Arrays.stream(tally.foldErrors()).mapToObj(Evaluation::number).toList());
    }
    putInterval(root.putObject("constantWidth"), tally(Contender.CONSTANT_WIDTH));
    root.putArray("warnings").addAll(allWarnings().stream().map(JSON::textNode).toList());
    return root.toPrettyString() + "\n";
  }

  private static ObjectNode putInterval(ObjectNode object, Tally tally) {
    object.set("coverage", number(tally.coverage()));
    return object.set("width", number(tally.width()));
  }

  private static JsonNode number(double value) {
    return Double.isFinite(value) ? JSON.numberNode(value) : JSON.nullNode();
  }

  public Tally tally(Contender estimator) {
    return requireNonNull(tallies.get(estimator));
  }

  public List<Contender> estimators() {
    return tallies.keySet().stream()
        .filter(estimator -> estimator.kind() != Kind.INTERVAL)
        .sorted(Comparator.comparing(Contender::kind))
        .toList();
  }

  private List<Contender> estimators(Kind kind) {
    return estimators().stream().filter(estimator -> estimator.kind() == kind).toList();
  }

  private int testedRows() {
    return tally(Contender.DEFAULT).each(Guess::label).length;
  }

  public String scope() {
    return Wording.count(testedRows(), "row")
        + ", "
        + Wording.count(firstFold.ours.schema().features().size(), "feature")
        + ", "
        + Wording.count(folds.size(), "fold");
  }

  public Table table() {
    return new Table(
        List.of("Estimator", "MSE", "RMSE", "R²", "Coverage", "Width", "Fit (s)"),
        Arrays.stream(Kind.values())
            .map(kind -> estimators(kind).stream().map(this::line).toList())
            .filter(group -> !group.isEmpty())
            .toList());
  }

  private List<String> line(Contender estimator) {
    Tally tally = tally(estimator);
    return List.of(
        estimator.name(),
        Numbers.significant(tally.meanSquaredError(), 4),
        Numbers.significant(Math.sqrt(tally.meanSquaredError()), 4),
        Numbers.fixed(tally.explained(), 3),
        Numbers.percent(tally.coverage()),
        Numbers.significant(tally.width(), 4),
        Numbers.fixed(tally.secondsPerFit(), 2));
  }

  /** Returns the default's error as a multiple of another estimator's. */
  public String ratioTo(Contender other) {
    double ratio = tally(Contender.DEFAULT).meanSquaredError() / tally(other).meanSquaredError();
    return ratio < 0.1 ? Numbers.significant(ratio, 3) : Numbers.fixed(ratio, 3);
  }

  private String verdict() {
    Contender rival = Contender.SUPER_LEARNER;
    if (tally(rival).meanSquaredError() == 0) {
      return "Super Learner makes no error on these rows.";
    }
    return "The default's mean squared error is %s times Super Learner's and %s times the paper's."
        .formatted(ratioTo(rival), ratioTo(Contender.PAPER));
  }

  public String intervals() {
    Tally constant = tally(Contender.CONSTANT_WIDTH);
    return ("Intervals aim to cover %s. Only COBRA's vary in width; at a constant width, the"
            + " default's would be %s wide and cover %s.")
        .formatted(
            Numbers.percent(settings.coverage()),
            Numbers.significant(constant.width(), 4),
            Numbers.percent(constant.coverage()));
  }
}

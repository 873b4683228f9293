package io.cobrastreams.evaluation;

import static io.cobrastreams.evaluation.Summaries.number;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.consensus.Standing;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Threshold;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What testing a model of classes found.
 *
 * @param lines COBRA's first, and then those of its blend, the base rate and its machines
 * @param tested in a backtest, whose each row is and when it held, in the order of the answers
 * @param threshold the one that chose the predicted classes, if any did
 * @param rowsADay NaN if the rows have no time
 */
public record ClassEvaluation(
    TrainingSettings settings,
    CobraModel firstModel,
    List<ClassLine> lines,
    List<Observation> tested,
    Untested untested,
    @Nullable Threshold threshold,
    double rowsADay)
    implements Comparison {
  /** Gives every row the classes' shares of the training rows. */
  static final Contender BASE_RATE = new Contender("base rate", Group.NAIVE);

  /** One contender's answers in each fold, and the seconds of each fit. */
  public record ClassLine(
      Contender contender, List<List<JudgedClass>> folds, List<Double> seconds) {
    List<JudgedClass> rows() {
      return folds.stream().flatMap(List::stream).toList();
    }

    /** The base rate differs between folds, and would rank the rows by that, worse than a guess. */
    ClassScore score() {
      ClassScore score = ClassScore.of(rows());
      return contender.equals(BASE_RATE) ? score.unranked() : score;
    }

    double[] losses() {
      return rows().stream().mapToDouble(JudgedClass::logLoss).toArray();
    }

    double secondsPerFit() {
      return seconds.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }
  }

  /** Returns COBRA's answer for each tested row. */
  public List<JudgedClass> rows() {
    return lines.get(0).rows();
  }

  /** Returns the base rate's answer for each tested row. */
  public List<JudgedClass> baseRateRows() {
    return lines.stream()
        .filter(line -> line.contender.equals(BASE_RATE))
        .findFirst()
        .orElseThrow()
        .rows();
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(untested.warnings().stream(), Standing.warning(standings()).stream())
        .toList();
  }

  /** Returns the warnings, after the first model's own. */
  public List<String> allWarnings() {
    return Stream.concat(
            untested.warningsAfter(firstModel.report(), "fit").stream(),
            Standing.warning(standings()).stream())
        .toList();
  }

  /** Returns how COBRA fares against its best machine, if one was in every fit. */
  public List<Standing> standings() {
    Map<String, double[]> machines = new LinkedHashMap<>();
    lines.stream()
        .filter(line -> line.contender.group() == Group.MACHINE)
        .forEach(line -> machines.put(line.contender.name(), line.losses()));
    return machines.isEmpty() ? List.of() : List.of(Standing.of(lines.get(0).losses(), machines));
  }

  @Override
  public String text() {
    String errors =
        Summaries.text(
            settings, scope(), List.of(table()), verdict() + Summaries.sentences(standings()));
    return errors + alerts().map(Alerts::text).orElse("");
  }

  /** Returns what thresholds give for the class of the one that was chosen, or else the rarest. */
  public Optional<Alerts> alerts() {
    List<JudgedClass> rows = rows();
    List<String> classes = ClassScore.commonestFirst(rows);
    return threshold == null && classes.size() < 2
        ? Optional.empty()
        : Optional.of(
            new Alerts(
                rows,
                threshold == null ? classes.get(classes.size() - 1) : threshold.name(),
                threshold,
                rowsADay));
  }

  @Override
  public String json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode().put("label", settings.label());
    root.put("task", "classification").put("rows", rows().size());
    untested.describeSampleIn(root);
    root.put("folds", lines.get(0).folds.size()).put("targetCoverage", settings.coverage());
    root.put("baseRate", ClassScore.of(rows()).baseRate());
    List<String> classes = ClassScore.commonestFirst(rows());
    classes.forEach(root.putArray("classes")::add);
    ArrayNode estimators = root.putArray("estimators");
    lines.forEach(line -> describe(line, estimators.addObject()));
    ArrayNode confusion = root.putArray("confusion");
    for (int[] counts : confusion(classes)) {
      Arrays.stream(counts).forEach(confusion.addArray()::add);
    }
    alerts().ifPresent(alerts -> alerts.describeIn(root));
    return Summaries.finish(Summaries.putStandings(root, standings()), allWarnings());
  }

  private static void describe(ClassLine line, ObjectNode json) {
    ClassScore score = line.score();
    json.put("name", line.contender.name());
    json.put("kind", line.contender.group().name().toLowerCase(Locale.ROOT));
    json.set("logLoss", number(score.logLoss()));
    json.set("accuracy", number(score.accuracy()));
    json.set("auc", number(score.auc()));
    json.set("averagePrecision", number(score.averagePrecision()));
    json.set("calibrationError", number(score.calibrationError()));
    if (line.contender.equals(Contender.DEFAULT)) {
      json.put("coverage", score.coverage()).put("candidates", score.candidates());
    }
    ArrayNode byFold = json.put("fitSeconds", line.secondsPerFit()).putArray("foldLogLoss");
    line.folds.forEach(fold -> byFold.add(number(logLoss(fold))));
  }

  /** Counts the rows by their true class, and then by the predicted one. */
  public int[][] confusion(List<String> names) {
    Classes classes = new Classes(names);
    int[][] counts = new int[names.size()][names.size()];
    for (JudgedClass row : rows()) {
      int truth = classes.placeOf(row.truth());
      int predicted = classes.placeOf(row.said().predicted());
      if (truth >= 0 && predicted >= 0) {
        counts[truth][predicted]++;
      }
    }
    return counts;
  }

  public String scope() {
    int classes = ClassScore.commonestFirst(rows()).size();
    int folds = lines.get(0).folds.size();
    return String.join(
        ", ",
        untested.count(rows().size()),
        classes + (classes == 1 ? " class" : " classes"),
        Wording.count(firstModel.schema().features().size(), "feature"),
        settings.timeline().isPresent()
            ? Wording.count(folds, "block") + " in order of time"
            : Wording.count(folds, "fold"));
  }

  public Table table() {
    Map<Group, List<List<String>>> groups =
        lines.stream()
            .collect(
                Collectors.groupingBy(
                    line -> line.contender.group(),
                    Collectors.mapping(ClassEvaluation::cells, Collectors.toList())));
    return new Table(
        List.of(
            "Estimator", "Log loss", "Accuracy", "AUC", "Avg. precision", "Cal. error", "Fit (s)"),
        Arrays.stream(Group.values()).filter(groups::containsKey).map(groups::get).toList());
  }

  private static List<String> cells(ClassLine line) {
    ClassScore score = line.score();
    return List.of(
        line.contender.name(),
        Numbers.significant(score.logLoss(), 4),
        Numbers.percent(score.accuracy()),
        Numbers.fixed(score.auc(), 3),
        Numbers.fixed(score.averagePrecision(), 3),
        Numbers.fixed(score.calibrationError(), 3),
        Numbers.fixed(line.secondsPerFit(), 2));
  }

  /** Returns COBRA's log loss as a multiple of the base rate's. */
  public String ratioToBaseRate() {
    return Numbers.fixed(logLoss(rows()) / logLoss(baseRateRows()), 3);
  }

  public String verdict() {
    ClassScore score = ClassScore.of(rows());
    List<String> classes = ClassScore.commonestFirst(rows());
    if (classes.size() == 1) {
      return "Every tested row has the class " + Cells.quote(classes.get(0)) + ".";
    }
    String sought =
        classes.size() == 2
            ? "are for finding %s, which is %s of the rows"
                .formatted(Cells.quote(classes.get(1)), Numbers.percent(score.baseRate()))
            : "are the means of each class against the rest";
    return ("COBRA's log loss is %s times the base rate's. AUC and average precision %s. The candidates aim to"
            + " hold %s of the true classes; they held %s, with %s classes on average.")
        .formatted(
            ratioToBaseRate(),
            sought,
            Numbers.percent(settings.coverage()),
            Numbers.percent(score.coverage()),
            Numbers.fixed(score.candidates(), 2));
  }

  private static double logLoss(List<JudgedClass> rows) {
    return rows.stream().mapToDouble(JudgedClass::logLoss).average().orElse(Double.NaN);
  }
}

package io.cobrastreams.cli.demo;

import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;

/** The demo's tables for a label of classes. */
final class DemoClasses {
  private static final int WIDEST = 24;

  private final List<JudgedClass> rows;

  /** Takes the predictions by the places of their held-out rows. */
  DemoClasses(DemoData data, SortedMap<Integer, Prediction> predictions) {
    rows =
        predictions.entrySet().stream()
            .map(
                each ->
                    new JudgedClass(
                        each.getValue().classification(),
                        data.trueClass(data.heldOut().get(each.getKey()))))
            .toList();
  }

  Table first(int count) {
    return new Table(
        List.of("true class", "predicted", "probability", "candidates"),
        List.of(rows.stream().limit(count).map(DemoClasses::line).toList()));
  }

  /** Returns the longest run of one entity's records, each with the chance of its true class. */
  static Table burst(DemoData data, SortedMap<Integer, Prediction> predictions) {
    TimeSpec timeline = data.settings().timeline().orElseThrow();
    List<Row> all = data.heldOut();
    List<Integer> longest = List.of();
    List<Integer> run = new ArrayList<>();
    for (int place : predictions.keySet()) {
      if (place > 0
          && !timeline.entityOf(all.get(place)).equals(timeline.entityOf(all.get(place - 1)))) {
        run = new ArrayList<>();
      }
      run.add(place);
      longest = run.size() > longest.size() ? run : longest;
    }
    List<List<String>> lines = new ArrayList<>();
    for (int place : longest) {
      Row row = all.get(place);
      Classification said = Objects.requireNonNull(predictions.get(place)).classification();
      lines.add(
          List.of(
              row.text(row.indexOf(timeline.time())).replace('T', ' '),
              timeline.writtenEntity(row),
              Numbers.percent(said.probability(data.trueClass(row)))));
    }
    return new Table(List.of("", "", "chance of fraud"), List.of(lines));
  }

  Table scores(CobraModel model) {
    List<JudgedClass> blind =
        rows.stream().map(row -> new JudgedClass(model.baseRates(), row.truth())).toList();
    return new Table(
        List.of("", "log loss", "accuracy", "AUC", "average precision"),
        List.of(List.of(line("COBRA", rows), line("the base rate", blind))));
  }

  double coverage() {
    return ClassScore.of(rows).coverage();
  }

  private static List<String> line(JudgedClass row) {
    String predicted = row.said().predicted();
    return List.of(
        Wording.printable(row.truth(), WIDEST),
        Wording.printable(predicted, WIDEST),
        Numbers.percent(row.said().probability(predicted)),
        Wording.printable(String.join(", ", row.said().candidates()), WIDEST));
  }

  private static List<String> line(String name, List<JudgedClass> judged) {
    ClassScore score = ClassScore.of(judged);
    return List.of(
        name,
        Numbers.significant(score.logLoss(), 4),
        Numbers.percent(score.accuracy()),
        Numbers.fixed(score.auc(), 3),
        Numbers.fixed(score.averagePrecision(), 3));
  }
}

package io.cobrastreams.training;

import io.cobrastreams.explanation.ColumnGroups;
import io.cobrastreams.explanation.ColumnQuantiles;
import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.explanation.RowArchive;
import io.cobrastreams.explanation.Shuffling;
import io.cobrastreams.explanation.Shuffling.UnseenRow;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Predictor;
import io.cobrastreams.training.rows.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The last step of a fit: measures importance, and gathers what explanations will need. */
final class ExplanationFit {
  private ExplanationFit() {}

  /** Takes the first cut's panels, and the predictor that all cuts have become. */
  static ExplanationParts of(
      TrainingSet sample,
      TrainingSettings settings,
      List<Cut> cuts,
      List<FittedEnsemble> ensembles,
      Predictor predictor) {
    HistorySpec historySpec = sample.historySpec();
    ColumnGroups groups =
        new ColumnGroups(
            sample.schema(), historySpec == null ? List.of() : historySpec.derivedNames());
    List<Example> shuffled = cuts.get(0).examples();
    Explainer explainer =
        new Explainer(
            groups, ColumnQuantiles.of(groups, shuffled.stream().map(Example::features).toList()));
    double meanLabel =
        shuffled.stream().mapToDouble(Example::label).reduce(0, Double::sum) / shuffled.size();
    List<UnseenRow> unseen =
        unseen(cuts.get(0), ensembles, predictor, sample.label().classes() != null);
    double[] rises = Shuffling.rises(groups, unseen, Shuffling.rowsWanted(groups, shuffled.size()));
    if (!settings.keepRows) {
      return new ExplanationParts(explainer, meanLabel, rises, null, List.of());
    }
    List<Row> rows = new ArrayList<>();
    IdentityHashMap<Example, Integer> places = new IdentityHashMap<>();
    List<int[]> archived = new ArrayList<>();
    for (Cut cut : cuts) {
      int[] matrix = matrixRows(cut, sample, settings);
      for (int row = 0; row < matrix.length; row++) {
        Example example = cut.example(matrix[row]);
        if (places.putIfAbsent(example, rows.size()) == null) {
          rows.add(example.source());
        }
        matrix[row] = Objects.requireNonNull(places.get(example));
      }
      archived.add(matrix);
    }
    List<String> others =
        historySpec == null
            ? List.of()
            : columnsOf(historySpec.timeline(), shuffled.get(0).source());
    return new ExplanationParts(
        explainer, meanLabel, rises, RowArchive.of(sample.schema(), others, rows), archived);
  }

  private static List<UnseenRow> unseen(
      Cut cut, List<FittedEnsemble> fitted, Predictor predictor, boolean classes) {
    List<List<Ensemble>> byFold =
        IntStream.range(0, fitted.get(0).byFold().size())
            .mapToObj(fold -> fitted.stream().map(ensemble -> ensemble.byFold().get(fold)).toList())
            .toList();
    List<UnseenRow> rows = new ArrayList<>();
    for (int place = 0; place < cut.judged().length; place++) {
      Example example = cut.example(place);
      for (int fold = 0; fold < byFold.size(); fold++) {
        if (!cut.crossFitted() || cut.all().folds().tests(fold, cut.judged()[place])) {
          List<Ensemble> ensembles = byFold.get(fold);
          ToDoubleFunction<double[]> loss =
              vector -> {
                Learner.stopIfCancelled();
                return predictor.loss(ensembles, vector, example.label());
              };
          rows.add(new UnseenRow(example.features(), classes ? (int) example.label() : 0, loss));
        }
      }
    }
    return rows;
  }

  /** Returns the places of the rows that a cut's estimator keeps, in its matrix's order. */
  private static int[] matrixRows(Cut cut, TrainingSet sample, TrainingSettings settings) {
    HistorySpec historySpec = sample.historySpec();
    if (historySpec == null || settings.preset == TrainingSettings.Preset.PAPER) {
      return IntStream.range(0, cut.judged().length).toArray();
    }
    int[] order =
        Arrays.stream(cut.inOrderOfTime())
            .filter(place -> !sample.surplus().has(cut.example(place).source()))
            .toArray();
    return Arrays.copyOfRange(
        order, Math.max(0, order.length - historySpec.window()), order.length);
  }

  private static List<String> columnsOf(TimeSpec timeline, Row row) {
    return Stream.concat(Stream.of(timeline.time()), timeline.keyColumns(row).stream()).toList();
  }
}

package io.cobrastreams.topology.entity;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.serving.Scorer;
import io.cobrastreams.topology.labels.LabelEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Predicts an entity's newest rows again, each from the labels that were known before it.
 *
 * <p>Keeping what was served would cost every record a write, and would leave nothing to show where
 * labels are forecast and no record is scored.
 */
final class EntityReplay {
  private static final int ROWS_DRAWN = 120;
  private static final int ROWS_JUDGED = 28;

  /** On fewer rows, the worst ratio of many entities is only the unluckiest. */
  private static final int ROWS_FOR_A_RANK = 10;

  private static final double LARGEST_LOSS = 1e200;

  private final CobraModel model;
  private final TimeSpec timeline;
  private final NaiveForecasts naive;
  private final List<Replayed> rows = new ArrayList<>();

  private record Replayed(Observation label, Row row, Prediction prediction) {}

  private EntityReplay(
      CobraModel serving, StoredEntities store, String entity, int least, int most) {
    timeline = serving.timeline().orElseThrow();
    Map<Observation, Row> newest = new LinkedHashMap<>();
    Series labels = read(store, entity, most, settled(serving), newest);
    HistoryFeatures features = serving.historySpec().orElseThrow().features();
    FeatureSource source = features.from(serving.scorer().history().orElseThrow(), labels);
    // Old rows must not turn the live calibration back to their time.
    Scorer frozen = serving.scorer().frozen();
    List<Row> replayed = newest.size() < least ? List.of() : List.copyOf(newest.values());
    // Activity comes from other series, which only the scorers can give.
    model =
        serving
            .imputingGaps()
            .scoredBy(
                serving.historySpec().orElseThrow().countsActivity()
                    ? frozen.preparedFor(() -> replayed)
                    : frozen.withFeatures(source));
    naive = NaiveForecasts.of(features, source);
    if (!replayed.isEmpty()) {
      newest.forEach(this::replay);
    }
    Collections.reverse(rows);
  }

  /** Returns none if the entity has no row that the model can predict. */
  static Optional<EntityView> view(CobraModel model, StoredEntities store, String entity) {
    return Optional.of(new EntityReplay(model, store, entity, 1, ROWS_DRAWN))
        .filter(replay -> !replay.rows.isEmpty())
        .map(EntityReplay::toView);
  }

  /** Returns an entity's error, if it can be ranked among others. */
  static Optional<EntityError> rank(CobraModel model, StoredEntities store, String entity) {
    return Optional.of(new EntityReplay(model, store, entity, ROWS_FOR_A_RANK, ROWS_JUDGED))
        .filter(replay -> replay.rows.size() >= ROWS_FOR_A_RANK)
        .map(EntityReplay::error)
        // Where labels never change, the least error is infinitely worse, and of no interest.
        .filter(own -> own.naiveError() > 0 || own.error() * own.error() > model.report().error());
  }

  /**
   * Returns the last time whose labels are known to be true. After it, a default may yet be
   * replaced.
   */
  private static long settled(CobraModel model) {
    // Such a fit has left out the rows whose delay was not over.
    return model.timeline().orElseThrow().hasDefaultLabel()
        ? model.historySpec().orElseThrow().newest()
        : Long.MAX_VALUE;
  }

  /** Returns the labels that the newest rows may use, and adds those rows to a map. */
  private Series read(
      StoredEntities store, String entity, int most, long settled, Map<Observation, Row> newest) {
    Function<WrittenLabel, Observation> reader = WrittenLabel.reader(timeline.classes());
    Deque<Observation> labels = new ArrayDeque<>();
    long[] usableUpTo = {Long.MIN_VALUE};
    int[] usable = {0};
    store.readBack(
        entity,
        (key, value) -> {
          Observation label = reader.apply(LabelEntry.label(key, value));
          if (Double.isNaN(label.label())
              || label.time() == TimeFormat.NONE
              || label.time() > settled) {
            return true;
          }
          labels.addFirst(label);
          if (newest.size() < most) {
            newest.put(label, LabelEntry.read(value).row(timeline, Row.builder()));
            usableUpTo[0] = timeline.place(label).upTo();
          }
          return label.time() > usableUpTo[0] || ++usable[0] < History.LABELS_READ;
        });
    Series series = new Series();
    labels.forEach(series::add);
    return series;
  }

  private void replay(Observation label, Row row) {
    try {
      rows.add(new Replayed(label, row, model.predict(row)));
    } catch (BadRecordException refused) {
      // Scoring would have refused it too.
    }
  }

  private EntityView toView() {
    Replayed last = rows.get(rows.size() - 1);
    String ofClass = model.predictsClasses() ? classToDraw(last.prediction) : null;
    Prediction explained = model.explain(last.row, 1);
    Prediction brief =
        explained
            .explanation()
            .map(why -> explained.explained(why, List.of()))
            .orElse(last.prediction);
    return new EntityView(
        EntityName.of(last.label),
        new EntityColumns(Objects.requireNonNull(timeline.entity()))
            .cellsOf(last.label.writtenEntity()),
        model.version(),
        timeline.spell(model.historySpec().orElseThrow().newest(), last.label.spelling().offset()),
        ofClass,
        rows.stream().map(row -> point(row, ofClass)).toList(),
        error(),
        JsonRows.parse(PredictionEncoder.json().encode(brief), 0));
  }

  /** Of two classes the rarer, and of more the one that is predicted now. */
  private String classToDraw(Prediction newest) {
    Classification shares = model.baseRates();
    return shares.classes().size() == 2
        ? shares.classes().get(shares.probability(0) < shares.probability(1) ? 0 : 1)
        : newest.classification().predicted();
  }

  private EntityView.Point point(Replayed row, @Nullable String ofClass) {
    String time = timeline.spell(row.label.time(), row.label.spelling().offset());
    Prediction said = row.prediction;
    if (ofClass == null) {
      return new EntityView.Point(
          time, row.label.label(), said.value(), said.lower(), said.upper());
    }
    double chance = said.classification().probability(ofClass);
    return new EntityView.Point(
        time, trueClass(row).equals(ofClass) ? 1 : 0, chance, chance, chance);
  }

  private EntityError error() {
    List<Replayed> judged = rows.subList(Math.max(0, rows.size() - ROWS_JUDGED), rows.size());
    EntityName name = EntityName.of(judged.get(judged.size() - 1).label);
    if (model.predictsClasses()) {
      return new EntityError(
          name,
          judged.size(),
          mean(judged, row -> row.prediction.classification().logLoss(trueClass(row))),
          "base rate",
          mean(judged, row -> model.baseRates().logLoss(trueClass(row))));
    }
    double error = Math.sqrt(mean(judged, row -> squared(row.prediction.value(), row)));
    double[] losses = new double[naive.names().size()];
    for (Replayed row : judged) {
      double[] guesses = naive.at(timeline.place(row.label));
      Arrays.setAll(losses, each -> losses[each] + squared(guesses[each], row) / judged.size());
    }
    int best =
        IntStream.range(0, losses.length)
            .boxed()
            .min(Comparator.comparingDouble(each -> losses[each]))
            .orElseThrow();
    return new EntityError(
        name, judged.size(), error, naive.names().get(best), Math.sqrt(losses[best]));
  }

  private String trueClass(Replayed row) {
    return Objects.requireNonNull(timeline.classes()).names().get((int) row.label.label());
  }

  private static double squared(double guess, Replayed row) {
    double miss = guess - row.label.label();
    return Math.min(miss * miss, LARGEST_LOSS);
  }

  private static double mean(List<Replayed> judged, ToDoubleFunction<Replayed> loss) {
    return judged.stream().mapToDouble(loss).average().orElseThrow();
  }
}

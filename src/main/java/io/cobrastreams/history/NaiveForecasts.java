package io.cobrastreams.history;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** What anyone could forecast with no model: the last label, and the same slot of each season. */
public final class NaiveForecasts {
  private static final int LABELS_SAMPLED = 100_000;

  private final FeatureSource source;
  private final HistoryFeatures features;
  private final List<String> names;

  /** Forecasts from a history, which must have labels, for the seasons that it shows. */
  public NaiveForecasts(History history) {
    this(
        new HistoryFeatures(history.timeline(), HistorySurvey.of(history).seasonality()),
        features -> features.from(history));
  }

  private NaiveForecasts(
      HistoryFeatures features, Function<HistoryFeatures, FeatureSource> reader) {
    this.features = features;
    source = reader.apply(features);
    Stream<String> slots = features.seasonality().seasons().stream().map(HistoryFeatures::sameSlot);
    names = Stream.concat(Stream.of(HistoryFeatures.LAST), slots).toList();
  }

  /** Forecasts from where a model's features come from, for that model's seasons. */
  public static NaiveForecasts of(HistoryFeatures features, FeatureSource source) {
    return new NaiveForecasts(features, unused -> source);
  }

  /** Forecasts just these records, from a history that need not fit the heap. */
  public static NaiveForecasts of(LabelScan labels, List<FeatureSource.EntityTime> records) {
    HistorySurvey survey = labels.survey(LABELS_SAMPLED);
    return new NaiveForecasts(
        new HistoryFeatures(
            labels.timeline(), survey.seasonality(), survey.sample(), Dates.NONE, null),
        features -> labels.features(features, records));
  }

  /** Tells whether a machine only repeats one of these forecasts. */
  public static boolean isRepeatedBy(String machine) {
    return machine.equals("last-label") || machine.startsWith("same-slot-");
  }

  /** Returns the machine that repeats a forecast. */
  public static String machineOf(String forecast) {
    return forecast.replace(" last ", " ").replace(' ', '-');
  }

  /** Returns the forecasts' names in plain words. */
  public List<String> names() {
    return names;
  }

  /** Returns each forecast for a record, from the labels that it may use. */
  public double[] at(FeatureSource.EntityTime record) {
    double[] all = new double[features.names().size()];
    source.write(record, all, 0);
    return names.stream().mapToDouble(name -> all[features.names().indexOf(name)]).toArray();
  }
}

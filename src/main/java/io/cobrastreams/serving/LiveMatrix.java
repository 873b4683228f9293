package io.cobrastreams.serving;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Outlook;
import io.cobrastreams.history.Series;
import io.cobrastreams.model.Calibration;
import io.cobrastreams.model.FittedModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Predictor.JudgedRow;
import io.cobrastreams.model.Regressor;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a model's matrix alive. A row that is labelled after the fit is an honest row of D_ℓ, so
 * the newest of them replace the oldest, and the blend, consensus and interval follow.
 *
 * <p>A record at time t gets the calibration of the last fixed moment up to t less the delay. That
 * is a pure function of the labels that the record may use, so every scorer and a file's replay
 * arrive at the same one, with no word between them. In a pipeline a thread of its own works it
 * out, mostly {@linkplain #prepare ahead} of the records. One that outruns it waits.
 */
final class LiveMatrix {

  private static final long NEVER = Long.MIN_VALUE;
  private static final int LEAST_NEW_ROWS = 50;
  private static final int CALIBRATIONS_KEPT = 16;

  /** A label with its row takes up to 400 bytes, so they take a tenth of the heap at most. */
  private static final int HEAP_FOR_EACH_LABEL = 4000;

  /** When it may lag, this spends at most one part in so many of the time on redoing its work. */
  private static final int REST_FACTOR = 20;

  private static final long LONGEST_LAG_NANOS = Duration.ofSeconds(1).toNanos();

  private final FittedModel parts;
  private final HistorySpec historySpec;
  private final History history;
  private final FeatureSource features;
  private final Executor calibrator;
  private final boolean mayLag;
  private final Calibration fitted;

  /** By the time of the newest row that each was made from. */
  private final NavigableMap<Long, Calibration> calibrations = new TreeMap<>();

  /** For each judged row, its row of the matrix; none if the model cannot score it. */
  private final Map<Observation, Optional<JudgedRow>> outputs = new HashMap<>();

  /** No calibration or output is of a later time. An output can outlast its calibration. */
  private long judgedUpTo = Long.MIN_VALUE;

  /** A label is late if it is of this time or before, since a record has gone without it. */
  private long answeredUpTo = Long.MIN_VALUE;

  private long revisionSeen;
  private long restUntil = System.nanoTime();
  private long preparerRestsUntil = restUntil;

  /** Until then, records of the last moment leave its late labels to the thread that prepares. */
  private volatile long preparerTrustedUntil = restUntil;

  private volatile Answered last;

  private record Answered(long time, long moment, long revision, Calibration calibrated) {}

  LiveMatrix(
      FittedModel parts, HistorySpec historySpec, History history, @Nullable Executor calibrator) {
    this.parts = parts;
    this.historySpec = historySpec;
    this.history = history;
    // Not every instance knows of the rows with no label.
    features =
        historySpec
            .activity()
            .after(
                historySpec.features().from(history),
                new Activity.Sources(
                    history.source(), history.source(), (name, time) -> new Series()));
    mayLag = calibrator != null;
    this.calibrator = calibrator == null ? Runnable::run : calibrator;
    fitted = parts.asFitted();
    last = new Answered(NEVER, NEVER, -1, fitted);
  }

  /** Gathers what the calibrations of some records' times are made from, if the heap has room. */
  static Optional<History> history(HistorySpec spec, LabelScan labels, long from, long upTo) {
    long room = Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_LABEL;
    History history = spec.features().newHistory(Integer.MAX_VALUE);
    labels.forEachNewest(
        from - 2 * spec.timeline().delayMillis() - spec.step(),
        entity ->
            spec.features().sample().contains(entity) ? spec.window() + LabelScan.AMPLE_LABELS : -1,
        row -> {
          if (row.observation().time() <= upTo && history.labels() < room) {
            history.put(row.observation(), row.row());
          }
        });
    return Optional.of(history).filter(whole -> whole.labels() < room);
  }

  /** Returns the calibration of a record that may use the labels up to a time. */
  Calibration at(long time) {
    long moment = momentOf(time);
    if (moment <= historySpec.newest() || !followsRows()) {
      return fitted;
    }
    Answered answered = last;
    return answered.moment == moment
            && (answered.revision == history.revision() || isAhead(preparerTrustedUntil))
        ? answered.calibrated
        : answer(time, moment);
  }

  /**
   * Works out the calibration of the newest record's moment and that of the next, so that no record
   * waits for them.
   *
   * @param asked the matrix that records have been asking: this one, or the one that it replaces
   */
  synchronized void prepare(LiveMatrix asked) {
    long time = asked.last.time;
    if (time == NEVER || isAhead(preparerRestsUntil) || !followsRows()) {
      return;
    }
    long start = System.nanoTime();
    try {
      long moment = momentOf(time);
      forgetWhatChanged();
      last = new Answered(time, moment, revisionSeen, of(moment));
      preparerTrustedUntil = mayLag ? start + LONGEST_LAG_NANOS : start;
      of(moment + historySpec.step());
    } finally {
      preparerRestsUntil = restAfter(start, LONGEST_LAG_NANOS / 2);
    }
  }

  private synchronized Calibration answer(long time, long moment) {
    long start = System.nanoTime();
    boolean resting = mayLag && isAhead(restUntil);
    if (resting && last.moment == moment) {
      return last.calibrated;
    }
    boolean redoing = !resting && forgetWhatChanged() <= answeredUpTo;
    Calibration calibrated = of(moment);
    if (redoing) {
      restUntil = restAfter(start, LONGEST_LAG_NANOS);
    }
    answeredUpTo = Math.max(answeredUpTo, Math.min(moment, judgedUpTo));
    last = new Answered(time, moment, revisionSeen, calibrated);
    return calibrated;
  }

  /** The rows that come would be those with a sale alone, and so no fair test. */
  private boolean followsRows() {
    Outlook outlook = historySpec.features().outlook();
    return parts.predictor().followsRows()
        && historySpec.activity().followsFromLabels()
        && (outlook == null || outlook.defaultLabel() == null);
  }

  private long momentOf(long time) {
    return Math.floorDiv(time, historySpec.step()) * historySpec.step();
  }

  private static boolean isAhead(long nanoTime) {
    return System.nanoTime() - nanoTime < 0;
  }

  private static long restAfter(long start, long longest) {
    long now = System.nanoTime();
    return now + Math.min(longest, REST_FACTOR * (now - start));
  }

  /** Drops what late, corrected or deleted labels have outdated, and returns their least time. */
  private long forgetWhatChanged() {
    long revision = history.revision();
    long unchangedBefore = history.unchangedBefore(revisionSeen);
    revisionSeen = revision;
    if (unchangedBefore <= judgedUpTo) {
      calibrations.tailMap(unchangedBefore, true).clear();
      outputs.keySet().removeIf(row -> placeOf(row).upTo() >= unchangedBefore);
    }
    return unchangedBefore;
  }

  private Calibration of(long moment) {
    List<LabelledRow> newest = history.rowsBetween(historySpec.newest(), moment, 1);
    return newest.isEmpty() ? fitted : upTo(newest.get(0).observation().time());
  }

  private Calibration upTo(long time) {
    Calibration calibrated = calibrations.get(time);
    if (calibrated == null) {
      judgedUpTo = Math.max(judgedUpTo, time);
      calibrated = onTheCalibrator(time);
      if (calibrations.size() == CALIBRATIONS_KEPT) {
        calibrations.pollFirstEntry();
      }
      calibrations.put(time, calibrated);
    }
    return calibrated;
  }

  private Calibration onTheCalibrator(long time) {
    try {
      return CompletableFuture.supplyAsync(() -> calibrate(time), calibrator).join();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private Calibration calibrate(long time) {
    List<LabelledRow> window =
        history.rowsBetween(historySpec.newest(), time, historySpec.window());
    if (window.size() < LEAST_NEW_ROWS) {
      return fitted;
    }
    if (outputs.size() > 4 * historySpec.window()) {
      outputs
          .keySet()
          .retainAll(window.stream().map(LabelledRow::observation).collect(Collectors.toSet()));
    }
    List<JudgedRow> judged = new ArrayList<>();
    List<LabelledRow> newer = new ArrayList<>();
    for (LabelledRow row : window) {
      outputs
          .computeIfAbsent(row.observation(), unused -> judge(row))
          .ifPresent(
              each -> {
                judged.add(each);
                newer.add(row);
              });
    }
    int fingerprint =
        31 * Arrays.deepHashCode(judged.stream().map(JudgedRow::outputs).toArray())
            + Arrays.hashCode(judged.stream().mapToDouble(JudgedRow::plain).toArray());
    return new Calibration(
        Instant.ofEpochMilli(time) + "/" + HexFormat.of().toHexDigits(fingerprint),
        parts.predictor().following(judged, historySpec),
        newer);
  }

  private EntityTime placeOf(Observation label) {
    return historySpec.inHindsight(historySpec.timeline().place(label), 0);
  }

  /** Runs the machines on a row as they would have run before its label was known. */
  private Optional<JudgedRow> judge(LabelledRow row) {
    Observation truth = row.observation();
    double[] vector;
    try {
      vector = parts.schema().encode(row.row().get(), true, new ArrayList<>());
    } catch (BadRecordException refused) {
      return Optional.empty();
    }
    features.write(placeOf(truth), vector, parts.schema().derivedOffset());
    JudgedRow judged = parts.predictor().judge(vector, truth.label());
    return isWild(judged) ? Optional.empty() : Optional.of(judged);
  }

  /** On an entity's own scale no label is far enough out to need this. */
  private boolean isWild(JudgedRow row) {
    LabelRange range = historySpec.features().seasonality().labels();
    return parts.predictor() instanceof Regressor regressor
        && regressor.scale.labels().isEmpty()
        && Arrays.stream(row.outputs()[0])
            .allMatch(output -> range.isWildDifference(row.label() - output));
  }
}

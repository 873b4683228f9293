package io.cobrastreams.model;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.history.History;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Keeps a model's matrix alive. A row that is labelled after the fit is an honest row of D_ℓ, so
 * the newest of them replace the oldest, and the blend, consensus and interval follow.
 *
 * <p>A record at time t gets the calibration of the last fixed moment up to t less the delay. That
 * is a pure function of the labels that the record may use, so every scorer and a file's replay
 * arrive at the same one, with no word between them. It is worked out when first asked for, unless
 * another thread has {@linkplain #prepare prepared} it.
 */
final class LiveMatrix {
  /** The name of the calibration that a model was fitted with. */
  static final String AS_FITTED = "fit";

  private static final long NEVER = Long.MIN_VALUE;
  private static final int LEAST_NEW_ROWS = 50;
  private static final int CALIBRATIONS_KEPT = 16;

  /** When it may lag, this spends at most one part in so many of the time on redoing its work. */
  private static final int REST_FACTOR = 20;

  private static final long LONGEST_LAG_NANOS = Duration.ofSeconds(1).toNanos();

  private final FittedModel parts;
  private final HistorySpec temporal;
  private final History history;
  private final boolean mayLag;
  private final Calibrated fitted;

  /** By the time of the newest row that each was made from. */
  private final NavigableMap<Long, Calibrated> calibrations = new TreeMap<>();

  /** For each judged row, every cut's outputs; no arrays if the model cannot score it. */
  private final Map<Observation, double[][]> outputs = new HashMap<>();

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

  /** What to predict with, the name that predictions carry, and the rows gained since the fit. */
  record Calibrated(String name, Predictor predictor, List<LabelledRow> newer) {}

  private record Answered(long time, long moment, long revision, Calibrated calibrated) {}

  LiveMatrix(FittedModel parts, HistorySpec temporal, History history, boolean mayLag) {
    this.parts = parts;
    this.temporal = temporal;
    this.history = history;
    this.mayLag = mayLag;
    fitted = new Calibrated(AS_FITTED, parts.predictor(), List.of());
    last = new Answered(NEVER, NEVER, -1, fitted);
  }

  Calibrated at(long time) {
    long moment = momentOf(time);
    if (moment <= temporal.newest() || staysAsFitted()) {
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
    if (time == NEVER || isAhead(preparerRestsUntil) || staysAsFitted()) {
      return;
    }
    long start = System.nanoTime();
    try {
      long moment = momentOf(time);
      forgetWhatChanged();
      last = new Answered(time, moment, revisionSeen, of(moment));
      preparerTrustedUntil = mayLag ? start + LONGEST_LAG_NANOS : start;
      of(moment + temporal.step());
    } finally {
      preparerRestsUntil = restAfter(start, LONGEST_LAG_NANOS / 2);
    }
  }

  private synchronized Calibrated answer(long time, long moment) {
    long start = System.nanoTime();
    boolean resting = mayLag && isAhead(restUntil);
    if (resting && last.moment == moment) {
      return last.calibrated;
    }
    boolean redoing = !resting && forgetWhatChanged() <= answeredUpTo;
    Calibrated calibrated = of(moment);
    if (redoing) {
      restUntil = restAfter(start, LONGEST_LAG_NANOS);
    }
    answeredUpTo = Math.max(answeredUpTo, Math.min(moment, judgedUpTo));
    last = new Answered(time, moment, revisionSeen, calibrated);
    return calibrated;
  }

  /** The paper's estimator stays as the paper has it. */
  private boolean staysAsFitted() {
    return !parts.predictor().rule().target().correctsBlend();
  }

  private long momentOf(long time) {
    return Math.floorDiv(time - history.timeline().gap(), temporal.step()) * temporal.step();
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
      outputs.keySet().removeIf(row -> row.time() - history.timeline().gap() >= unchangedBefore);
    }
    return unchangedBefore;
  }

  private Calibrated of(long moment) {
    List<LabelledRow> newest = history.rowsBetween(temporal.newest(), moment, 1);
    return newest.isEmpty() ? fitted : upTo(newest.get(0).observation().time());
  }

  private Calibrated upTo(long time) {
    Calibrated calibrated = calibrations.get(time);
    if (calibrated == null) {
      judgedUpTo = Math.max(judgedUpTo, time);
      calibrated = calibrate(time);
      if (calibrations.size() == CALIBRATIONS_KEPT) {
        calibrations.pollFirstEntry();
      }
      calibrations.put(time, calibrated);
    }
    return calibrated;
  }

  private Calibrated calibrate(long time) {
    List<LabelledRow> window = history.rowsBetween(temporal.newest(), time, temporal.window());
    if (window.size() < LEAST_NEW_ROWS) {
      return fitted;
    }
    if (outputs.size() > 4 * temporal.window()) {
      outputs
          .keySet()
          .retainAll(window.stream().map(LabelledRow::observation).collect(Collectors.toSet()));
    }
    List<double[][]> judged = new ArrayList<>();
    List<LabelledRow> newer = new ArrayList<>();
    DoubleStream.Builder labels = DoubleStream.builder();
    for (LabelledRow row : window) {
      double[][] byCut = outputs.computeIfAbsent(row.observation(), unused -> judge(row));
      if (byCut.length > 0) {
        judged.add(byCut);
        newer.add(row);
        labels.add(row.observation().label());
      }
    }
    double[] truths = labels.build().toArray();
    int fingerprint = 31 * Arrays.deepHashCode(judged.toArray()) + Arrays.hashCode(truths);
    return new Calibrated(
        Instant.ofEpochMilli(time) + "/" + HexFormat.of().toHexDigits(fingerprint),
        parts.predictor().following(judged, truths, temporal),
        newer);
  }

  /** Runs the machines on a row as they would have run before its label was known. */
  private double[][] judge(LabelledRow row) {
    Observation truth = row.observation();
    double[] features;
    try {
      features = parts.schema().encode(row.row().get(), true, new ArrayList<>());
    } catch (BadRecordException refused) {
      return new double[0][];
    }
    temporal
        .features()
        .write(history, truth.entity(), truth.time(), features, parts.schema().derivedOffset());
    double[][] byCut = parts.predictor().outputs(features);
    LabelRange range = temporal.features().rhythm().labels();
    boolean wild =
        parts.predictor() instanceof Regressor
            && Arrays.stream(byCut[0]).allMatch(output -> range.isWildGap(truth.label() - output));
    return wild ? new double[0][] : byCut;
  }
}

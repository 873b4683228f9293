package io.cobrastreams.topology.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.promotion.FittedRow;
import io.cobrastreams.promotion.Gate;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fits a snapshot of the sample, and takes the result to the gate. Never on a stream thread. */
final class Fitter {
  private static final Logger LOG = LoggerFactory.getLogger(Fitter.class);

  private final Wiring wiring;
  private final Trainer trainer;
  private final String label;
  private final @Nullable TimeSpec timeline;
  private final Publisher publisher;
  private final String settingsHash;
  private volatile Set<String> lastNotes = Set.of();

  Fitter(Wiring wiring, TrainingSettings training, Publisher publisher) {
    this.wiring = wiring;
    this.publisher = publisher;
    trainer = new Trainer(training);
    label = training.label();
    timeline = training.timeline().orElse(null);
    settingsHash =
        Chunks.checksum(new TreeMap<>(training.describe()).toString().getBytes(UTF_8))
            .substring(0, 16);
  }

  /** Names what a fit of this sample would be made from. */
  String fingerprint(SampleStore sample) {
    return Long.toHexString(sample.fingerprint()) + "-" + settingsHash;
  }

  Candidate fit(List<TrainingRow> sample, String fingerprint) {
    PipelineListener listener = wiring.listener();
    LOG.info("Fitting on {} rows.", sample.size());
    listener.fitStarted(sample.size());
    long start = System.nanoTime();
    Row.Builder builder = Row.builder();
    List<Row> rows = sample.stream().map(row -> decode(row, builder).withKey(row.key())).toList();
    ValidatedModel validated = validate(rows, RareClasses.weights(sample, rows, label), listener);
    CobraModel model = validated.model();
    Duration time = Duration.ofNanos(System.nanoTime() - start);
    report(model, time);
    listener.fitFinished(model, time);
    Verdict verdict = judge(validated, sample, rows);
    byte[] bytes = model.toBytes();
    return new Candidate(
        Candidate.describe(model, fingerprint, newestRow(sample), time, verdict, bytes.length),
        bytes);
  }

  private ValidatedModel validate(
      List<Row> rows, Map<String, Double> weights, PipelineListener listener) {
    try {
      return trainer.validate(rows, listener::fitProgress, weights);
    } catch (CancellationException e) {
      listener.fitDropped();
      throw e;
    }
  }

  /** A row that came before the trainer was given a time column gets its record's cells here. */
  private Row decode(TrainingRow stored, Row.Builder builder) {
    Row row = stored.row(builder);
    return timeline == null
        ? row
        : RecordKeys.stamped(timeline, row, stored.key(), stored.timestamp());
  }

  private static long newestRow(List<TrainingRow> sample) {
    return sample.stream().mapToLong(TrainingRow::admitted).max().orElseThrow();
  }

  private Verdict judge(ValidatedModel model, List<TrainingRow> sample, List<Row> rows) {
    if (!wiring.settings().gate()) {
      return new Verdict(true, "The gate is off.");
    }
    return publisher
        .incumbent()
        .map(
            served ->
                Gate.judge(
                    withoutSpared(model, sample),
                    fitted(sample, rows),
                    served,
                    wiring.settings().gateTolerance()))
        .orElse(new Verdict(true, "No model was serving."));
  }

  /** Spared rows are no fair sample of the stream, so the gate is not to judge by them. */
  private static ValidatedModel withoutSpared(ValidatedModel fit, List<TrainingRow> sample) {
    List<double[]> heldOut =
        IntStream.range(0, sample.size())
            .mapToObj(row -> sample.get(row).spared() ? new double[0] : fit.heldOut().get(row))
            .toList();
    return new ValidatedModel(fit.model(), heldOut, fit.wild());
  }

  private static List<FittedRow> fitted(List<TrainingRow> sample, List<Row> rows) {
    List<FittedRow> fitted = new ArrayList<>();
    for (TrainingRow row : sample) {
      fitted.add(
          new FittedRow(
              rows.get(fitted.size()),
              ByteBuffer.wrap(row.cells()),
              row.timestamp(),
              row.admitted()));
    }
    return fitted;
  }

  private void report(CobraModel model, Duration time) {
    FitReport report = model.report();
    LOG.info(
        String.format(
            Locale.ROOT,
            "Fitted %d rows in %.1f s; %s %.4g.",
            report.rows(),
            time.toMillis() / 1000.0,
            model.predictsClasses() ? "log loss" : "mean squared error",
            report.error()));
    Set<String> notes = new LinkedHashSet<>(report.warnings());
    report
        .leftOut()
        .forEach((column, why) -> notes.add("Left out %s: %s".formatted(Cells.quote(column), why)));
    report
        .failedMachines()
        .forEach((machine, why) -> notes.add("Machine %s failed: %s".formatted(machine, why)));
    notes.stream().filter(note -> !lastNotes.contains(note)).forEach(LOG::warn);
    lastNotes = notes;
  }
}

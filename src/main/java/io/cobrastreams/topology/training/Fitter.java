package io.cobrastreams.topology.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.promotion.FittedRow;
import io.cobrastreams.promotion.Gate;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.promotion.Past;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.LabelLog;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.ImportedMachines;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.StoredLabels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingHistory;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fits the sample or the history, and takes the result to the gate. Never on a stream thread. */
final class Fitter {
  private static final Logger LOG = LoggerFactory.getLogger(Fitter.class);

  /** Kafka's clients and the stores' buffers take about this much, however large the heap is. */
  private static final long CLIENTS_BYTES = 96 << 20;

  /** Of the rest, the other part is for the sample, the models and the scorers' labels. */
  private static final int HEAP_PARTS = 2;

  private static final long LEAST_ROOM = 8 << 20;

  private final Wiring wiring;
  private final TrainingSettings training;
  private final Publisher publisher;
  private final String settingsHash;
  private volatile Set<String> lastNotes = Set.of();
  private volatile long room =
      Math.max(LEAST_ROOM, (Runtime.getRuntime().maxMemory() - CLIENTS_BYTES) / HEAP_PARTS);

  Fitter(Wiring wiring, TrainingSettings training, Publisher publisher) {
    this.wiring = wiring;
    this.publisher = publisher;
    this.training = training;
    settingsHash =
        Chunks.checksum(new TreeMap<>(training.describe()).toString().getBytes(UTF_8))
            .substring(0, 16);
  }

  /** Names what a fit of these rows would be made from. */
  String fingerprint(TrainingData rows) {
    return Long.toHexString(rows.fingerprint()) + "-" + settingsHash;
  }

  Candidate ofSample(List<TrainingRow> sample, String fingerprint) {
    LOG.info("Fitting on {} rows.", sample.size());
    long start = begin(sample.size());
    Row.Builder builder = Row.builder();
    List<Row> rows = sample.stream().map(row -> row.row(builder).withKey(row.key())).toList();
    Map<String, Double> weights = RareClasses.weights(sample, rows, training.reading());
    ValidatedModel fit =
        shrinking(
            inheriting(),
            trainer -> trainer.validate(rows, wiring.listener()::fitProgress, weights));
    long newestRow = sample.stream().mapToLong(TrainingRow::admitted).max().orElseThrow();
    Function<Served, Verdict> gate =
        served ->
            Gate.judge(
                withoutSpared(fit, sample),
                fitted(sample, rows),
                served,
                wiring.settings().gateTolerance());
    return finish(fit.model(), start, gate, fingerprint, newestRow);
  }

  Candidate ofHistory(LabelLog log, long labels, String fingerprint) {
    int size = wiring.settings().sampleSize();
    LOG.info(labels > size ? "Fitting on rows drawn from all {}." : "Fitting on {} rows.", labels);
    long start = begin((int) Math.min(labels, size));
    return reading(
        log,
        (history, reading) -> {
          LabelScan scan = history.sorter().scan(reading.timeline);
          TrainingHistory rows =
              new TrainingHistory(reading.survey, scan, size, StoredLabels.OF_SAMPLED_ENTITIES);
          ValidatedModel fit =
              shrinking(
                  reading.settings,
                  trainer -> trainer.validate(rows, wiring.listener()::fitProgress));
          CobraModel model =
              fit.model()
                  .withStoredHistory(fit.model().storedHistory().endingAt(history.offsets()));
          Function<Served, Verdict> gate =
              served ->
                  Gate.judge(
                      fit,
                      fit.rows().stream().map(history::origin).toList(),
                      scan,
                      served,
                      wiring.settings().gateTolerance());
          return finish(model, start, gate, fingerprint, history.newestRow());
        });
  }

  /** Returns the sample as the gate takes it. Spared rows are no fair sample of the stream. */
  NewLabels labelsOf(List<TrainingRow> sample) {
    List<TrainingRow> fair = sample.stream().filter(row -> !row.spared()).toList();
    Row.Builder builder = Row.builder();
    List<Row> rows = fair.stream().map(row -> row.row(builder).withKey(row.key())).toList();
    return new NewLabels(training.label(), fitted(fair, rows), new Past(rows, null));
  }

  /** Works on the history's newest rows, with all of it for the models to look back on. */
  <T> T onLabelsOf(LabelLog log, Function<NewLabels, T> work) {
    return reading(
        log,
        (history, reading) -> {
          List<FittedRow> newest = history.lastAdmitted(NewLabels.MOST);
          List<Row> rows = newest.stream().map(FittedRow::row).toList();
          return work.apply(
              new NewLabels(
                  training.label(),
                  newest,
                  new Past(rows, history.sorter().scan(reading.timeline))));
        });
  }

  private <T> T reading(LabelLog log, BiFunction<SortedHistory, Reading, T> work) {
    TimeSpec given = training.timeline().orElseThrow();
    Path folder = log.scratch();
    try (SortedHistory stored = SortedHistory.of(log, given, folder)) {
      Reading reading =
          readingOf(inheriting(), stored.sorter().sample(wiring.settings().sampleSize()), given);
      TimeSpec settled = reading.timeline;
      try (SortedHistory history =
          stored.isReadBy(settled, log.partitions()) ? stored : stored.readBy(settled, folder)) {
        return work.apply(history, reading);
      }
    }
  }

  /** What a sample of the rows shows of their label and their times. */
  private record Reading(TrainingSettings settings, LabelSurvey survey, TimeSpec timeline) {}

  private TrainingSettings inheriting() {
    return publisher
        .incumbent()
        .map(served -> ImportedMachines.inheriting(training, served.model()))
        .orElse(training);
  }

  private static Reading readingOf(TrainingSettings settings, List<Row> sample, TimeSpec given) {
    LabelSurvey survey = new LabelSurvey(settings, sample);
    return new Reading(
        settings, survey, given.settledBy(sample).withClasses(survey.label().classes()));
  }

  private long begin(int rows) {
    wiring.listener().fitStarted(rows);
    return System.nanoTime();
  }

  /** A fit plans for its share of the heap. If that was too much, it and later ones take less. */
  private ValidatedModel shrinking(
      TrainingSettings settings, Function<Trainer, ValidatedModel> fit) {
    while (true) {
      try {
        return fit.apply(new Trainer(settings).within(room));
      } catch (OutOfMemoryError e) {
        if (room <= LEAST_ROOM) {
          throw e;
        }
        room /= 2;
        LOG.warn("The fit ran out of memory, and starts again with fewer rows.");
      }
    }
  }

  private Candidate finish(
      CobraModel model,
      long start,
      Function<Served, Verdict> gate,
      String fingerprint,
      long newestRow) {
    Duration time = Duration.ofNanos(System.nanoTime() - start);
    report(model, time);
    wiring.listener().fitFinished(model, time);
    Verdict verdict =
        wiring.settings().gate()
            ? publisher.incumbent().map(gate).orElse(new Verdict(true, "No model was serving."))
            : new Verdict(true, "The gate is off.");
    byte[] bytes = model.toBytes();
    return new Candidate(
        Candidate.describe(model, fingerprint, newestRow, time, verdict, bytes.length), bytes);
  }

  /** Spared rows are no fair sample of the stream, so the gate is not to judge by them. */
  private static ValidatedModel withoutSpared(ValidatedModel fit, List<TrainingRow> sample) {
    List<double[]> heldOut =
        IntStream.range(0, sample.size())
            .mapToObj(row -> sample.get(row).spared() ? new double[0] : fit.heldOut().get(row))
            .toList();
    return new ValidatedModel(fit.model(), fit.rows(), heldOut, fit.wild());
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

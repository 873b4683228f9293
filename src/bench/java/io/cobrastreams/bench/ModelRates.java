package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Records a second with the default model of every public set, since a user gets whatever model
 * their data gives. Each is fitted on four fifths of its rows, and scores the rest over and over.
 */
final class ModelRates {
  private static final String UNIT = "records/s";
  private static final String PASS_THROUGH = "Pass-through topology";

  /** A turn lasts about so long, however dear the model is. */
  private static final double TURN_SECONDS = 2;

  /** On few cores the compiler lags far behind the load. */
  private static final double FIRST_WARMING_SECONDS = 20;

  /** With history there is twice the code to compile, and a second hop to share the cores with. */
  private static final double WARMING_WITH_HISTORY_SECONDS = 35;

  private static final double LATER_WARMING_SECONDS = 4;

  private record Measured(String name, Series ours, Series theirs) {}

  private ModelRates() {}

  /** One scorer takes a folder's models in turn, as it would in swaps. */
  static void tables(Workbench bench, Results results) throws Exception {
    report(results, "tables of numbers", PASS_THROUGH, inTurn(bench, "data"), 0.35, 0.25);
    report(results, "mixed tables", PASS_THROUGH, inTurn(bench, "tables"), 0.25, 0.12);
  }

  private static List<Measured> inTurn(Workbench bench, String folder) throws Exception {
    List<PublicSet> sets = wanted(bench, folder);
    List<CobraModel> models = new ArrayList<>();
    List<Supplier<byte[]>> records = new ArrayList<>();
    for (PublicSet set : sets) {
      List<Row> rows = set.rows();
      TrainingSettings settings = set.settings();
      models.add(
          new Trainer(settings)
              .train(
                  IntStream.range(0, rows.size())
                      .filter(row -> row % 5 > 0)
                      .mapToObj(rows::get)
                      .toList()));
      List<byte[]> rest =
          IntStream.range(0, rows.size())
              .filter(row -> row % 5 == 0)
              .mapToObj(
                  row ->
                      RowEncoder.json(PublicSet.without(rows.get(row), settings.label()).build()))
              .toList();
      AtomicInteger sent = new AtomicInteger();
      records.add(() -> rest.get(sent.getAndIncrement() % rest.size()));
    }
    List<Measured> measured = new ArrayList<>();
    if (sets.isEmpty()) {
      return measured;
    }
    AtomicInteger current = new AtomicInteger();
    Supplier<byte[]> source = () -> records.get(current.get()).get();
    try (Broker broker = new Broker(bench);
        Lane ours = broker.scorer(models.get(0), source, "");
        Lane theirs =
            broker.baseline(PassThrough.class, source, ours.process(), Throughput.EXACTLY_ONCE)) {
      for (int set = 0; set < sets.size(); set++) {
        current.set(set);
        ours.serve(models.get(set));
        double warming = set == 0 ? FIRST_WARMING_SECONDS : LATER_WARMING_SECONDS;
        measured.add(measure(bench, sets.get(set), ours, warming, theirs, set == 0));
      }
    }
    return measured;
  }

  /**
   * A trainer fits each stream, and then takes in some more labels, which the model recalibrates
   * by.
   */
  static void streams(Workbench bench, Results results) throws Exception {
    List<Measured> measured = new ArrayList<>();
    AtomicReference<Supplier<byte[]>> source = new AtomicReference<>();
    try (Broker broker = new Broker(bench)) {
      Lane theirs = null;
      for (PublicSet set : wanted(bench, "streams")) {
        List<Row> rows = set.rows();
        int fitted = rows.size() * 4 / 5;
        int known = fitted + rows.size() / 25;
        source.set(after(set.settings().label(), rows, known));
        try (Forecaster pipeline = new Forecaster(broker, set.options())) {
          IntStream.range(0, fitted)
              .forEach(row -> pipeline.send(row, RowEncoder.json(rows.get(row))));
          pipeline.train();
          pipeline.awaitModel();
          IntStream.range(fitted, known)
              .forEach(row -> pipeline.send(row, RowEncoder.json(rows.get(row))));
          Instance scorer = pipeline.score();
          pipeline.awaitLabels(scorer);
          pipeline.stopTraining();
          if (theirs == null) {
            theirs = broker.baseline(RoutedCount.class, () -> source.get().get(), scorer.process());
          }
          try (Lane ours = pipeline.lane(scorer, source.get()).ready()) {
            measured.add(
                measure(
                    bench, set, ours, WARMING_WITH_HISTORY_SECONDS, theirs, measured.isEmpty()));
          }
        }
      }
      if (theirs != null) {
        theirs.close();
      }
    }
    report(results, "streams", RoutedCount.TITLE, measured, 0.5, 0.3);
  }

  /** Gives the rows that have no label yet, a millisecond apart from the first one's time on. */
  private static Supplier<byte[]> after(String label, List<Row> rows, int known) {
    LocalDateTime next = LocalDateTime.parse(rows.get(known).text(rows.get(known).indexOf("time")));
    AtomicInteger sent = new AtomicInteger();
    return () -> {
      int number = sent.getAndIncrement();
      Row row = rows.get(known + number % (rows.size() - known));
      String time =
          DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(next.plus(Duration.ofMillis(number)));
      return RowEncoder.json(PublicSet.without(row, label, "time").text("time", time).build());
    };
  }

  private static List<PublicSet> wanted(Workbench bench, String folder) {
    return PublicSet.in(folder).stream()
        .filter(set -> bench.baselines().wants(set.name()))
        .toList();
  }

  private static Measured measure(
      Workbench bench, PublicSet set, Lane ours, double warming, Lane theirs, boolean theirsIsCold)
      throws Exception {
    System.err.println(set.name());
    int ourTurn = warm(bench, ours, warming);
    int theirTurn = warm(bench, theirs, theirsIsCold ? FIRST_WARMING_SECONDS : 0);
    List<Series> rates =
        Series.inTurns(
            bench.rounds(), List.of(() -> ours.rate(ourTurn), () -> theirs.rate(theirTurn)));
    return new Measured(set.name(), rates.get(0), rates.get(1));
  }

  /** Keeps a lane busy for so long, and returns the number of records that make a turn. */
  private static int warm(Workbench bench, Lane lane, double seconds) throws Exception {
    int count = bench.size(60_000);
    double busy = 0;
    do {
      double rate = lane.rate(count);
      busy += count / rate;
      count = bench.size((int) (TURN_SECONDS * Math.min(rate, 4.0 * count)));
    } while (busy < seconds && !bench.isSmoke());
    return count;
  }

  private static void report(
      Results results,
      String kind,
      String baseline,
      List<Measured> all,
      double mean,
      double worst) {
    all.stream()
        .sorted(Comparator.comparingDouble(each -> each.ours.over(each.theirs).median()))
        .forEach(
            each ->
                results.ratio(
                    "Scoring " + each.name,
                    baseline,
                    each.ours,
                    each.theirs,
                    UNIT,
                    Target.atLeast(worst)));
    if (!all.isEmpty()) {
      results.ratio(
          "Scoring, geometric mean of " + all.size() + " " + kind,
          baseline,
          Series.geometricMean(all.stream().map(Measured::ours).toList()),
          Series.geometricMean(all.stream().map(Measured::theirs).toList()),
          UNIT,
          Target.atLeast(mean));
    }
  }
}

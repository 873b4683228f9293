package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What activity under two keys costs a scorer, with the default model of card-fraud. */
final class EventRate {
  private static final PublicSet SET = PublicSet.in("events").get(0);
  private static final int FEW_EVENTS = 1000;

  private final List<Row> rows = SET.rows();
  private final LocalDateTime first = time(rows.get(0));
  private final Duration span =
      Duration.between(first, time(rows.get(rows.size() - 1))).plusMinutes(1);

  private EventRate() {}

  static void run(Workbench bench, Results results) throws Exception {
    new EventRate().measure(bench, results);
  }

  private void measure(Workbench bench, Results results) throws Exception {
    int count = bench.size("records", 100_000);
    try (Broker broker = new Broker(bench);
        Forecaster pipeline = new Forecaster(broker, SET.options())) {
      IntStream.range(0, rows.size())
          .forEach(row -> pipeline.send(row, RowEncoder.json(rows.get(row))));
      pipeline.train();
      CobraModel model = pipeline.awaitModel().model();
      Checks.require(
          model.historySpec().orElseThrow().activity().keys().size() == 2,
          "The model reads only one key.");
      pipeline.stopTraining();
      Instance scorer = pipeline.score();
      pipeline.awaitLabels(scorer);
      AtomicReference<Supplier<byte[]>> source = new AtomicReference<>(laps());
      try (Lane ours = pipeline.lane(scorer, () -> source.get().get()).ready();
          Lane theirs = broker.baseline(WindowedCounts.class, laps(), scorer.process())) {
        List<Callable<Double>> turns = List.of(() -> ours.rate(count), () -> theirs.rate(count));
        Series.inTurns(bench.isSmoke() ? 0 : 2, turns); // to warm up
        List<Series> rates = Series.inTurns(bench.rounds(), turns);
        results.ratio(
            "Broker to broker, JSON, card-fraud by card and terminal",
            "One windowed count for each key",
            rates.get(0),
            rates.get(1),
            "records/s",
            Target.atLeast(0.4));

        int many = bench.size("events", 1_000_000);
        Supplier<byte[]> busy = runs("busy", Integer.MAX_VALUE);
        Supplier<byte[]> quiet = runs("quiet", FEW_EVENTS);
        source.set(busy);
        ours.rate(many);
        List<Series> times =
            Series.inTurns(
                bench.rounds(),
                Stream.of(busy, quiet)
                    .<Callable<Double>>map(
                        keys ->
                            () -> {
                              source.set(keys);
                              return 1e6 / ours.rate(count / 2);
                            })
                    .toList());
        results.ratio(
            String.format(Locale.ROOT, "A record of keys with over %,d events", many),
            "Keys with up to 1,000",
            times.get(0),
            times.get(1),
            "µs",
            Target.atMost(1));
      }
    }
  }

  /** Gives the file's payments again and again, each lap after the one before. */
  private Supplier<byte[]> laps() {
    AtomicInteger sent = new AtomicInteger(rows.size());
    return () -> {
      int number = sent.getAndIncrement();
      Row row = rows.get(number % rows.size());
      return payment(
          time(row).plus(span.multipliedBy(number / rows.size())),
          row.text(row.indexOf("card")),
          row.text(row.indexOf("terminal")),
          row);
    };
  }

  /** Gives a payment a second, with a new card and terminal after so many. */
  private Supplier<byte[]> runs(String name, int length) {
    AtomicInteger sent = new AtomicInteger();
    return () -> {
      int number = sent.getAndIncrement();
      String key = name + number / length;
      return payment(
          first.plus(span).plusSeconds(number), key, key, rows.get(number % rows.size()));
    };
  }

  private static byte[] payment(LocalDateTime time, String card, String terminal, Row like) {
    return RowEncoder.json(
        Row.builder()
            .text("time", DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time))
            .text("card", card)
            .text("terminal", terminal)
            .number("amount", like.number(like.indexOf("amount")))
            .build());
  }

  private static LocalDateTime time(Row row) {
    return LocalDateTime.parse(row.text(row.indexOf("time")));
  }
}

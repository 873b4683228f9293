package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.history.HistoryTopics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.producer.Producer;

/** How fast a trainer takes labels in, and a scorer packs them, against {@link KeyedCount}. */
final class LabelRate implements AutoCloseable {
  private static final String BASELINE = "Repartition, and one RocksDB update a record";
  private static final int FIRST_METERS = 20;
  private static final int FIRST_HOURS = 30;

  private final Cluster cluster;
  private final Child process;
  private final int meters;
  private final Producer<byte[], byte[]> filler;
  private final TopicEnd changelog;
  private int sent;

  private LabelRate(Cluster cluster, Child process, String changelog, int meters) {
    this.cluster = cluster;
    this.process = process;
    this.meters = meters;
    this.changelog = new TopicEnd(cluster, changelog);
    Map<String, Object> settings = new HashMap<>(Forecaster.BULK);
    settings.put("transactional.id", cluster.name() + "-filler");
    settings.put("transaction.timeout.ms", 600_000);
    filler = cluster.producer(settings);
    filler.initTransactions();
  }

  static void run(Workbench bench, Results results) throws Exception {
    int count = bench.size("labels", 500_000);
    int meters = bench.size("keys", 100_000);
    try (Broker broker = new Broker(bench);
        Forecaster pipeline = new Forecaster(broker)) {
      Cluster plain = broker.newCluster();
      TopicSetup.create(plain, plain.topics().training());
      // With the first model out of the way, no fit is due.
      Child trainer = pipeline.train(Forecaster.NO_REFITS).process();
      pipeline.sendHours(FIRST_METERS, 0, FIRST_HOURS);
      pipeline.awaitModel();
      String labels = HistoryTopics.of(pipeline.cluster()).labels();
      List<Series> rates;
      try (Child counter = broker.baseline(KeyedCount.class, plain, trainer);
          LabelRate ours = new LabelRate(pipeline.cluster(), trainer, labels, meters);
          LabelRate theirs = new LabelRate(plain, counter, KeyedCount.changelog(plain), meters)) {
        List<Callable<Double>> turns = List.of(() -> ours.rate(count), () -> theirs.rate(count));
        Series.inTurns(1, turns); // to warm up
        rates = Series.inTurns(bench.rounds(), turns);
        counter.await("every record's count", () -> KeyedCount.total(plain) == theirs.sent);
      }
      pipeline.requireNoRefit();
      pipeline.stopTraining();
      report(results, "Labels taken in by the trainer", rates.get(0), rates.get(1));
      Series packing = packing(pipeline.score(), bench.rounds(), count);
      report(results, "Labels packed by a scorer", packing, rates.get(1));
    }
  }

  private static void report(Results results, String work, Series ours, Series theirs) {
    results.ratio(work, BASELINE, ours, theirs, "records/s", Target.atLeast(0.5));
  }

  /** Counts from when a backlog appears until its last change of the store is committed. */
  private double rate(int count) throws Exception {
    filler.beginTransaction();
    for (int i = 0; i < count; i++, sent++) {
      int meter = sent % meters;
      filler.send(
          Forecaster.label(cluster, meter, Profiles.labelled(meter, FIRST_HOURS + sent / meters)));
    }
    filler.flush();
    long before = changelog.get();
    long start = System.nanoTime();
    filler.commitTransaction();
    // Offsets count the marks of transactions too, but those are under one in a thousand.
    process.await(count + " changes", () -> changelog.get() >= before + count);
    return 1e9 * count / (System.nanoTime() - start);
  }

  /** Times a new scorer over each round's share of the labels. The first share warms it up. */
  private static Series packing(Instance scorer, int rounds, int count) throws Exception {
    double[] rates = new double[rounds];
    long[] before = reach(scorer, count);
    for (int round = 0; round < rounds; round++) {
      long[] after = reach(scorer, Math.max(before[1] + 1, (round + 2L) * count));
      rates[round] = 1e9 * (after[1] - before[1]) / (after[0] - before[0]);
      before = after;
    }
    long all = FIRST_METERS * FIRST_HOURS + (rounds + 1L) * count;
    scorer.process().awaitCount("labels in the scorer", all, scorer::labels);
    return new Series(rates);
  }

  /** Returns when the scorer was first seen with so many labels, and how many it had. */
  private static long[] reach(Instance scorer, long labels) throws Exception {
    long[] seen = new long[2];
    scorer
        .process()
        .await(
            labels + " labels in the scorer",
            () -> {
              Thread.sleep(100); // The scorer pays for each look.
              seen[1] = scorer.labels();
              seen[0] = System.nanoTime();
              return seen[1] >= labels;
            });
    return seen;
  }

  @Override
  public void close() {
    filler.close();
    changelog.close();
  }
}

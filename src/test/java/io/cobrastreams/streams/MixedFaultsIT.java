package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.topology.training.SampleAdmin;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * A whole pipeline with history and feedback, under waves of faults that overlap. The seed decides
 * the faults and their moments. A run that fails keeps its folder, with every process's log.
 */
@Timeout(value = 60, unit = TimeUnit.MINUTES)
class MixedFaultsIT {
  private static final int FAULTS = Integer.getInteger("cobra.fault.count", 5);
  private static final long SEED = Long.getLong("cobra.fault.seed", 1);

  /** Far fewer rows than the history has, so that most meters are not among the sampled. */
  private static final int SAMPLE = 1000;

  /** A fault starts the trainer's wait anew, so the fit interval is well short of a wave. */
  private static final String[] SETTINGS =
      ("--label=load --time=at --entity=meter --label-delay=%dh --machines=ridge,last-label"
              + " --sample-size=%d --fit-interval=3s --quiet-period=10s --no-gate --keep-models=10000 --feedback")
          .formatted(LabelFeed.SHIFT_HOURS, SAMPLE)
          .split(" ");

  /** A wave's faults begin within this time of each other. */
  private static final int WAVE_MILLIS = 4000;

  /** Twice the session time-out, so that a frozen instance is replaced half of the time. */
  private static final int LONGEST_FREEZE_MILLIS = 12_000;

  private final Random random = new Random(SEED);
  private final Map<String, Integer> counts = new TreeMap<>();
  private final Set<String> everPinned = new HashSet<>();

  @AutoClose("shutdownNow")
  private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(6);

  @AutoClose private Fleet fleet;
  private int port;
  private Cluster cluster;
  private ModelTopic models;
  private volatile CobraProcess broker;
  private List<Supervised> regulars;
  private Supervised extra;
  private boolean pinned;

  private record Fault(String kind, Harm harm) {}

  private interface Harm {
    void inflict() throws Exception;
  }

  @BeforeEach
  void prepare(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws Exception {
    System.out.printf("%d faults by seed %d, with logs in %s%n", FAULTS, SEED, folder);
    fleet = new Fleet(folder);
    port = Fleet.freePort();
    broker = fleet.broker(port);
    cluster = new Cluster("127.0.0.1:" + port, "cobra");
    models = Kafka.models(cluster);
    regulars =
        List.of(
            instance("scorer", "scoring"),
            instance("trainer", "training"),
            instance("joiner", "feedback"));
    extra = instance("extra", "all");
  }

  private Supervised instance(String name, String role) {
    return new Supervised(name, () -> fleet.run(name, cluster, role, SETTINGS));
  }

  @Test
  void throughMixedFaultsNothingIsLostOrDoubledAndEveryPredictionReadsTheWholeHistory()
      throws Exception {
    try (LabelFeed feed = new LabelFeed(cluster)) {
      regulars.forEach(Supervised::start);
      awaitHistory(feed.endShift().size());
      try (Traffic traffic = new Traffic(cluster, 100, feed::record)) {
        traffic.awaitFlow();
        for (int done = 0; done < FAULTS; ) {
          feed.beginShift();
          done += wave(FAULTS - done);
          awaitHistory(feed.endShift().size());
          traffic.awaitFlow();
        }
        feed.beginShift(); // Its records read the labels of the last wave.
        traffic.awaitFlow();
        SortedMap<Integer, Row> labelled = feed.endShift();
        awaitHistory(labelled.size());
        System.out.println(counts);
        auditPredictions(traffic.account(), feed, List.copyOf(labelled.values()));
        auditTraining(labelled.keySet());
      }
    }
    assertThat(everyone().flatMap(instance -> instance.lastWords().stream()))
        .as("exits, but for a start while Kafka is away")
        .allMatch(line -> line.contains("No Kafka broker answered"));
  }

  /** Harms every instance, and often the broker, at about one time. Returns how many faults. */
  private int wave(int most) throws Exception {
    List<Fault> faults = new ArrayList<>();
    regulars.forEach(instance -> faults.add(faultOf(instance)));
    faults.add(faultOfExtra());
    if (random.nextBoolean()) {
      faults.add(faultOfBroker());
    }
    Collections.shuffle(faults, random);
    List<Fault> chosen = new ArrayList<>(faults.subList(0, Math.min(most, faults.size())));
    if (chosen.size() < most && (pinned || random.nextInt(4) == 0)) {
      Fault swap = swap();
      swap.harm().inflict(); // First, while there is a broker to take it.
      chosen.add(new Fault(swap.kind(), () -> {}));
    }
    System.out.println(LocalTime.now() + " " + chosen.stream().map(Fault::kind).toList());
    List<Future<?>> running = new ArrayList<>();
    for (Fault fault : chosen) {
      counts.merge(fault.kind(), 1, Integer::sum);
      Callable<Fault> task =
          () -> {
            fault.harm().inflict();
            return fault;
          };
      running.add(threads.schedule(task, random.nextInt(WAVE_MILLIS), TimeUnit.MILLISECONDS));
    }
    for (Future<?> fault : running) {
      fault.get();
    }
    return chosen.size();
  }

  private Fault faultOf(Supervised instance) {
    String name = instance.name();
    int millis = random.nextInt(LONGEST_FREEZE_MILLIS);
    int kind = random.nextInt(5);
    return switch (kind) {
      case 0 -> restart(instance, name + " killed", () -> instance.release().kill());
      case 1 -> restart(instance, name + " stopped", () -> instance.release().stop());
      case 2 ->
          restart(
              instance,
              name + " killed and wiped",
              () -> {
                instance.release().kill();
                fleet.wipe(name + "/cobra-data");
              });
      default -> new Fault(name + " frozen", () -> freeze(instance.process(), millis));
    };
  }

  private static Fault restart(Supervised instance, String kind, Harm end) {
    return new Fault(
        kind,
        () -> {
          end.inflict();
          instance.start();
        });
  }

  /** It has all roles, and comes back to the state that it left, which is stale by then. */
  private Fault faultOfExtra() {
    boolean gently = random.nextBoolean();
    if (!extra.isWanted()) {
      return new Fault("extra joins", extra::start);
    }
    return gently
        ? new Fault("extra stopped", () -> extra.release().stop())
        : new Fault("extra killed", () -> extra.release().kill());
  }

  private Fault faultOfBroker() {
    int millis = random.nextInt(LONGEST_FREEZE_MILLIS);
    if (random.nextBoolean()) {
      return new Fault("broker frozen", () -> freeze(broker, millis));
    }
    return new Fault(
        "broker killed",
        () -> {
          broker.kill();
          broker = fleet.broker(port);
        });
  }

  private Fault swap() {
    int age = random.nextInt(5);
    pinned = !pinned;
    if (!pinned) {
      return new Fault("model unpinned", models::unpin);
    }
    List<PublishedModel> published = models.catalog().models();
    long version = published.get(Math.max(0, published.size() - 1 - age)).version();
    everPinned.add(Long.toString(version));
    return new Fault("model pinned", () -> models.pin(version));
  }

  private static void freeze(CobraProcess process, int millis) throws Exception {
    process.signal("STOP");
    Thread.sleep(millis);
    process.signal("CONT");
  }

  private Stream<Supervised> everyone() {
    return Stream.concat(regulars.stream(), Stream.of(extra));
  }

  /** The scorers share the labels, so together they must hold each once. */
  private void awaitHistory(int labels) {
    eventually()
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () -> {
              everyone().forEach(Supervised::revive);
              List<Integer> shares = new ArrayList<>();
              for (Supervised scorer :
                  Stream.of(regulars.get(0), extra).filter(Supervised::isWanted).toList()) {
                shares.add(scorer.labels().orElse(0));
              }
              assertThat(shares).as("each scorer's labels").doesNotContain(0);
              assertThat(shares.stream().mapToInt(share -> share).sum())
                  .as("the labels of %s", shares)
                  .isEqualTo(labels);
            });
  }

  /** Each must be what its model makes of the labels as they were sent, with no Kafka between. */
  private void auditPredictions(
      SortedMap<Integer, Prediction> predictions, LabelFeed feed, List<Row> labelled) {
    Map<String, CobraModel> named = new HashMap<>();
    List<String> wrong = new ArrayList<>();
    int recalibrated = 0;
    for (Map.Entry<Integer, Prediction> each : predictions.entrySet()) {
      Prediction streamed = each.getValue();
      CobraModel model =
          named.computeIfAbsent(
              streamed.model(), version -> models.load(Long.parseLong(version)).knowing(labelled));
      boolean asFitted = streamed.calibration().orElseThrow().equals("fit");
      recalibrated += asFitted ? 0 : 1;
      Prediction expected =
          (asFitted && everPinned.contains(streamed.model()) ? model.frozen() : model)
              .predict(feed.record(each.getKey()));
      if (!describe(streamed).equals(describe(expected))) {
        wrong.add(
            "%d is %s, not %s".formatted(each.getKey(), describe(streamed), describe(expected)));
      }
    }
    System.out.printf(
        "%d predictions by %d models, %d of them recalibrated, from %d labels: %d differ.%n",
        predictions.size(), named.size(), recalibrated, labelled.size(), wrong.size());
    assertThat(wrong).isEmpty();
    assertThat(named.values())
        .allMatch(model -> model.historySpec().orElseThrow().features().sample().share() < 1);
    assertThat(named).as("models that served").hasSizeGreaterThan(FAULTS / 40);
  }

  private static String describe(Prediction prediction) {
    return prediction + " at " + prediction.calibration().orElseThrow();
  }

  private void auditTraining(Set<Integer> labelled) {
    assertThat(
            Kafka.read(cluster, cluster.topics().training()).stream().map(Kafka::number).sorted())
        .as("the training topic's rows, those of the joiner too")
        .isEqualTo(List.copyOf(labelled));
    try (SampleAdmin sample = new SampleAdmin(cluster, Guarantee.EXACTLY_ONCE)) {
      assertThat(sample.rows())
          .extracting(TrainingRow::key)
          .hasSameSizeAs(labelled)
          .doesNotHaveDuplicates();
    }
  }
}

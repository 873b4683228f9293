package io.cobrastreams.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the benchmarks. Tables go to standard output as Markdown, progress to standard error. */
@Command(
    name = "src/bench/run",
    description = "Measures cobra-streams against its baselines. Use a quiet machine.",
    footer = {
      "",
      "models       broker to broker with each public table's model, against a pass-through",
      "history      the same with each stream's, against a repartition and a RocksDB update",
      "throughput   one model in JSON and Avro, against a pass-through and Python",
      "latency      p99 at 1,000 records/s, steady and through a model swap",
      "following    the same with history, through a fit and a swap",
      "feedback     joining true values, against Kafka Streams' windowed join",
      "processes    two scorers against one",
      "xgboost      one record at a time against XGBoost4J in batches",
      "train        a whole cobra train of 20,000 rows against the first release",
      "tables       a whole cobra train of each table against CatBoost",
      "refit        a refit after a tenth more rows against the first fit",
      "million      a fit of a million rows in 8 GB against one of 100,000",
      "demo         the whole of cobra demo",
      "codecs       our readers and writers of JSON and Avro against the libraries",
      "vectors      the loops on the Vector API against their scalar twins",
      "memory       a fit of 100,000 rows in 2 GB; scoring with it in 512 MB",
      "heap         the live heap over 10 million records; needs 4 GB of disk",
      "length       a prediction after a long history, against a short one",
      "routing      the latency of routing by entity, against scoring in place",
      "             sizes: records to warm up with, requests",
      "entities     the error with 10,000 entities, against 100 and against last week",
      "             sizes: entities, test-hours",
      "labels       taking labels in, against a repartition and a RocksDB update",
      "             sizes: labels a round, keys",
      "history-scale  30 million labels against 300,000; needs 30 GB of disk",
      "             sizes: large and small, in entities; records a round",
      "forecasts    renewing 28 steps for 100,000 entities against 10,000, while scoring",
      "             sizes: large and small, in entities",
      "events       activity under two keys, against two windowed counts; a busy key",
      "             sizes: records a round, events",
      "consensus    one query against the plain loop, and at a tenth of the rows",
      "calibration  the grid in one pass against one scan per cell",
      "trees        flat trees against Smile's predict",
      "imports      500 imported trees against their library; needs --python as in .ci/run",
      "stale-import a stale LightGBM as a machine on each stream; the same Python",
      "             sizes: percent of the rows that it is fitted on, first-set, last-set",
      "only-imports four imported models as the only machines; the same Python",
      "threads      scoring on two threads against one",
      "stages       the time and allocation of each stage of one record",
      "explain      an explanation of 20 columns against a prediction",
      "boosting     our boosting's fit against Smile's",
      "accuracy     the error on tables with text and units, against CatBoost's",
      "panels       forecasts of seven public panels, against pretrained models",
      "best-machine the loss on every public set, against that of the best machine",
      "             sizes: first-set, last-set",
      "terms        a fit with text and 10,000 levels, against one without",
      "classes      log loss against CatBoost's; scoring two classes against a number",
      "fit          a whole fit against scikit-learn, and at a tenth of the rows"
    },
    showDefaultValues = true)
public final class Bench implements Callable<Integer> {
  /** What can be run on its own, in the order of a full run. */
  enum Part {
    MODELS(ModelRates::tables),
    HISTORY(ModelRates::streams),
    THROUGHPUT(Throughput::run),
    LATENCY(Latency::run),
    FOLLOWING(HistoryLatency::run),
    FEEDBACK(FeedbackRate::run),
    PROCESSES(Throughput::processes),
    XGBOOST(Kernels::xgboost),
    TRAIN(CommandTimes::train),
    TABLES(CommandTimes::tables),
    REFIT(Fit::refit),
    MILLION(CommandTimes::million),
    DEMO(CommandTimes::demo),
    CODECS(Kernels::codecs),
    VECTORS(Kernels::vectors),
    MEMORY(Memory::run),
    HEAP(Memory::overTime),

    LENGTH(HistoryCost::length),
    ROUTING(RoutingCost::run),
    ENTITIES(EntityAccuracy::run),
    LABELS(LabelRate::run),
    HISTORY_SCALE(HistoryScale::run),
    FORECASTS(ForecastRenewal::run),
    EVENTS(EventRate::run),
    CONSENSUS(Kernels::consensus),
    CALIBRATION(Kernels::calibration),
    TREES(Kernels::trees),
    IMPORTS(Imports::speed),
    STALE_IMPORT(Imports::stale),
    ONLY_IMPORTS(Imports::several),
    THREADS(Kernels::threads),
    STAGES(Kernels::stages),
    EXPLAIN(ExplanationCost::run),
    BOOSTING(Fit::boosting),
    ACCURACY(TableFits::accuracy),
    PANELS(Panels::run),
    BEST_MACHINE(BestMachines::run),
    TERMS(TableFits::cost),
    CLASSES(ClassFits::run),
    FIT(Fit::run);

    @SuppressWarnings("ImmutableEnumChecker") // a static method
    private final Measurement measurement;

    Part(Measurement measurement) {
      this.measurement = measurement;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  @FunctionalInterface
  private interface Measurement {
    void run(Workbench bench, Results results) throws Exception;
  }

  @Parameters(
      paramLabel = "PART",
      description = "Any of those below. Default: all.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private List<Part> parts = List.of(Part.values());

  @Option(names = "--smoke", description = "Tiny sizes, to show that a part works. No figures.")
  private boolean smoke;

  @Option(names = "--rounds", description = "How often baseline and subject take turns.")
  private int rounds = 3;

  @Option(names = "--data", description = "Numeric rows, the label last, for the scoring model.")
  private Path data = Path.of("../shared/data/concrete.csv");

  @Option(names = "--python", description = "A Python with confluent-kafka and scikit-learn.")
  private String python = "/usr/bin/python3";

  @Option(names = "--brief", description = "A tenth of the records from broker to broker.")
  private boolean brief;

  @Option(
      names = "-D",
      paramLabel = "bench.SIZE=N",
      description = "Sets one of a part's sizes, as a system property.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private Map<String, Integer> sizes = new HashMap<>();

  @Mixin private Baselines baselines = new Baselines();

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  private Bench() {}

  /** Exits with 1 if a part could not be measured; a missed target is a result like any other. */
  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Bench()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    sizes.forEach((name, size) -> System.setProperty(name, size.toString()));
    Results results = new Results();
    List<Part> failed = new ArrayList<>();
    Workbench bench =
        new Workbench(smoke, brief, smoke ? 1 : Math.max(1, rounds), data, python, baselines);
    Runtime.getRuntime().addShutdownHook(new Thread(bench::close));
    for (Part part : parts) {
      long start = System.nanoTime();
      System.err.println("== " + part);
      try {
        part.measurement.run(bench, results);
      } catch (Exception e) {
        e.printStackTrace();
        failed.add(part);
      }
      System.err.printf("== %s took %.0f s%n", part, (System.nanoTime() - start) / 1e9);
    }
    System.out.printf(
        "%sJava %s, %d cores, %s. Rounds: %d. Figures are medians, with their range.%n%s",
        smoke ? "SMOKE RUN: these figures mean nothing. " : "",
        Runtime.version(),
        Runtime.getRuntime().availableProcessors(),
        Processor.describe(),
        bench.rounds(),
        results.markdown());
    if (!failed.isEmpty()) {
      System.out.println("\nNot measured in full: " + failed);
    }
    return failed.isEmpty() ? 0 : 1;
  }
}

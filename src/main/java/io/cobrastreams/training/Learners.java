package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.ChangeMachine;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.MachinePlugin;
import io.cobrastreams.machine.PluginMachine;
import io.cobrastreams.machine.ResidualLearner;
import io.cobrastreams.machine.kernel.KernelRegression;
import io.cobrastreams.machine.kernel.NearestNeighbors;
import io.cobrastreams.machine.linear.Lasso;
import io.cobrastreams.machine.linear.Logistic;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.machine.tree.Cart;
import io.cobrastreams.machine.tree.ExtraTrees;
import io.cobrastreams.machine.tree.Forest;
import io.cobrastreams.model.HistorySpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The machines that can be asked for by name. */
final class Learners {
  private static final String COLUMN = "column:";
  private static final String RIDGE_BOOSTING = "ridge-boosting";

  private static final String RIDGE_EXTRA_TREES = "ridge-extra-trees";
  private static final List<String> TIMED =
      List.of(
          "ridge",
          "extra-trees-change",
          "boosting-change",
          "boosting-level",
          RIDGE_BOOSTING,
          RIDGE_EXTRA_TREES,
          "smoothing",
          "last-label",
          "same-slot-day",
          "same-slot-week");
  private static final List<String> WITH_A_HORIZON =
      List.of(
          "ridge",
          "boosting-level",
          "median-boosting-level",
          "median-boosting-change",
          "median-boosting-season",
          "smoothing",
          "theta",
          "last-label",
          "same-slot-day",
          "same-slot-week",
          "same-slot-year");

  /** A record is compared with every row once for each class, so knn is for small samples only. */
  private static final int MOST_PAIRS_FOR_KNN = 30_000;

  /** A forest's noise counts by the square of its weight, which is small among so many machines. */
  private static final int TREES_AMONG_TIMED = 16;

  private Learners() {}

  /** Returns the learners of a fit by their names: those that were named, or else the default. */
  static Map<String, Learner> chosen(TrainingSet sample, TrainingSettings settings) {
    HistorySpec historySpec = sample.historySpec();
    HistoryLearners history =
        historySpec == null ? null : new HistoryLearners(historySpec.features(), sample.schema());
    Map<String, Learner> learners = new LinkedHashMap<>();
    Classes classes = sample.label().classes();
    if (classes != null) {
      List<String> defaults = forClasses(classes.size(), sample.examples().size());
      for (String name : settings.choice.among(defaults)) {
        put(name, () -> ofClasses(name, sample.schema(), history), sample, learners);
      }
      return learners;
    }
    Map<String, Learner> known =
        history == null || settings.namesMachines()
            ? known(settings.preset, new ExtraTrees())
            : known(settings.preset, new ExtraTrees(TREES_AMONG_TIMED));
    for (String name : settings.machines) {
      if (history == null || settings.namesMachines() || !history.lacks(name)) {
        put(name, () -> named(name, sample.schema(), history, known), sample, learners);
      }
    }
    return learners;
  }

  private static void put(
      String name, Supplier<Learner> own, TrainingSet sample, Map<String, Learner> learners) {
    (MachineChoice.isFile(name)
            ? ImportedMachines.learner(name, sample.schema())
            : Optional.of(own.get()))
        .ifPresent(learner -> learners.put(name, learner));
  }

  /** Returns the default machines for classes, with or without time. */
  private static List<String> forClasses(int classes, int rows) {
    return classes > 2 && (long) classes * rows <= MOST_PAIRS_FOR_KNN
        ? List.of("logistic", "extra-trees", "boosting", "kernel", "knn")
        : List.of("logistic", "extra-trees", "boosting", "kernel");
  }

  /** Tells whether a machine for classes needs no link. */
  static boolean givesLogOdds(String name) {
    return MachineChoice.isFile(name)
        || (ofLogOdds().containsKey(name) && !hasPlugIn(List.of(name)));
  }

  /** Returns a learner for an indicator. Any regressor will do, but some know better. */
  private static Learner ofClasses(
      String name, FeatureSchema schema, @Nullable HistoryLearners history) {
    return givesLogOdds(name)
        ? narrowed(Objects.requireNonNull(ofLogOdds().get(name)), schema)
        : named(name, schema, history, known());
  }

  private static Map<String, Learner> ofLogOdds() {
    return Map.of("logistic", new Logistic(), "boosting", Boosting.ofLogOdds());
  }

  static List<String> defaults(TrainingSettings.Preset preset, TimeSettings time) {
    return switch (preset) {
      case PAPER -> List.of("lasso", "ridge", "knn", "tree", "forest");
      case DEFAULT ->
          time.horizon() != null
              ? WITH_A_HORIZON
              : time.column() != null
                  ? TIMED
                  : List.of("lasso", "ridge", "extra-trees", "boosting", "kernel");
    };
  }

  /** Returns a machine's name without outer spaces, or refuses one that is not known. */
  static String checkedName(String given) {
    String name = given.strip();
    Map<String, Learner> known = known();
    if (known.containsKey(name) || needsTime(name) || (isColumn(name) && !name.equals(COLUMN))) {
      return name;
    }
    throw new IllegalArgumentException(
        String.format(
            "machines has no %s. Did you mean %s? There are %s, file:PATH and column:NAME. With --time there are also NAME-change, NAME-level, NAME-season, smoothing, theta, last-label, same-slot-day, same-slot-week and same-slot-year.",
            Cells.quote(name),
            Names.nearest(name, known.keySet()).orElseThrow(),
            String.join(", ", known.keySet())));
  }

  /** Returns the columns that some of these machines stand for. */
  static List<String> carriedColumns(List<String> machines) {
    return machines.stream().filter(Learners::isColumn).map(Learners::columnOf).toList();
  }

  /** Tells whether a name is that of a machine that reads history. */
  static boolean needsTime(String name) {
    Set<String> known = known().keySet();
    return !known.contains(name)
        && !List.of(RIDGE_BOOSTING, RIDGE_EXTRA_TREES).contains(HistoryLearners.learnerOf(name))
        && (HistoryLearners.FORECASTS.containsKey(name)
            || known.contains(HistoryLearners.learnerOf(name)));
  }

  private static Learner named(
      String name,
      FeatureSchema schema,
      @Nullable HistoryLearners history,
      Map<String, Learner> known) {
    if (history != null && needsTime(name)) {
      return history.of(name, () -> named(HistoryLearners.learnerOf(name), schema, null, known));
    }
    if (isColumn(name)) {
      return (data, seed) -> new ColumnMachine(schema.offset(columnOf(name)));
    }
    Learner learner = Objects.requireNonNull(known.get(name), name);
    if (history != null && learner instanceof ResidualLearner both) {
      learner = history.ofResiduals(both.base(), both.rest());
    }
    return narrowed(learner, schema);
  }

  private static Learner narrowed(Learner learner, FeatureSchema schema) {
    return learner.adapted(data -> data.narrowed(schema.learnedWidth()), machine -> machine);
  }

  /** Tells whether any of these machines is a user's own. */
  static boolean hasPlugIn(List<String> machines) {
    return PluginMachine.installed().stream()
        .map(MachinePlugin::name)
        .anyMatch(
            name ->
                machines.contains(name)
                    || machines.stream().map(HistoryLearners::learnerOf).anyMatch(name::equals));
  }

  private static Map<String, Learner> known() {
    return known(TrainingSettings.Preset.DEFAULT, new ExtraTrees());
  }

  private static Map<String, Learner> known(TrainingSettings.Preset preset, Learner extraTrees) {
    boolean bounded = preset != TrainingSettings.Preset.PAPER;
    Map<String, Learner> known = new TreeMap<>();
    known.put("lasso", new Lasso(bounded));
    known.put("ridge", new Ridge(bounded));
    known.put(
        "logistic",
        (data, seed) -> {
          throw new CobraException("it is for classes, and the label is a number");
        });
    known.put("knn", new NearestNeighbors());
    known.put("tree", new Cart());
    known.put("forest", new Forest());
    known.put("extra-trees", extraTrees);
    known.put("boosting", new Boosting());
    known.put("median-boosting", Boosting.ofMedians());
    known.put(
        RIDGE_BOOSTING,
        new ResidualLearner(
            new Ridge(bounded), ChangeMachine.NO_ANCHOR, new int[0], new Boosting()));
    known.put(
        RIDGE_EXTRA_TREES,
        new ResidualLearner(new Ridge(bounded), ChangeMachine.NO_ANCHOR, new int[0], extraTrees));
    known.put("kernel", new KernelRegression());
    // A plug-in wins over a built-in name, so that adding a machine here never breaks a user's.
    PluginMachine.installed().forEach(plugin -> known.put(plugin.name(), learner(plugin)));
    return known;
  }

  private static Learner learner(MachinePlugin plugin) {
    return (Dataset data, long seed) -> {
      double[][] x = IntStream.range(0, data.rows()).mapToObj(data::row).toArray(double[][]::new);
      byte[] state = plugin.fit(x, data.labels().clone(), seed);
      return new PluginMachine(plugin.name(), state, data.width(), plugin.load(state.clone()));
    };
  }

  private static boolean isColumn(String machine) {
    return machine.startsWith(COLUMN);
  }

  private static String columnOf(String machine) {
    return machine.substring(COLUMN.length());
  }
}

package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.schema.CategoryFeature;
import io.cobrastreams.feature.schema.ComputedColumns;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.machine.imported.ImportedColumn;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.machine.imported.Input;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Serves an imported model as it is. No label has been seen, so there is no matrix or interval. */
public final class Uncalibrated extends Predictor {
  /** The file does not say what it predicts. */
  private static final String LABEL = "(unnamed)";

  private static final Rule NO_RULE = new Rule(0, 1, Rule.Target.LABELS, 0);

  private final @Nullable Classes classes;
  private final int offset;
  private final String caveat;

  private Uncalibrated(List<String> classes, int offset) {
    super(false);
    this.classes = classes.isEmpty() ? null : new Classes(classes);
    this.offset = offset;
    caveat =
        "the model is served as it was imported, and has no %s until it is fitted with labels"
            .formatted(classes.isEmpty() ? "interval" : "set of candidates");
  }

  /** Returns the model that predicts just what a file does. */
  public static FittedModel of(ImportedFile file) {
    List<Feature> features = file.model().inputs().stream().map(Uncalibrated::feature).toList();
    FeatureSchema schema =
        new FeatureSchema(LABEL, features, List.of(), 0)
            .withComputed(new ComputedColumns(List.of(ImportedColumn.whole(file)), true));
    List<String> classes = file.model().classes();
    if (classes.stream().map(Classes::key).distinct().count() < classes.size()) {
      throw new CobraException(
          "The model's classes differ only in case: " + ImportedFile.listed(classes));
    }
    Uncalibrated predictor = new Uncalibrated(classes, schema.layout().computedOffset());
    FitReport report =
        new FitReport(
            0,
            0,
            Map.of(),
            List.of(StringUtils.capitalize(predictor.caveat) + "."),
            Map.of("machines", file.name()),
            List.of(new FitReport.MachineScore(file.name(), Double.NaN, 1)),
            Map.of(),
            Double.NaN,
            new FitReport.Calibration(0, 1, false, 0, List.of(), List.of()));
    return new FittedModel(schema, predictor, report, null, null);
  }

  /** Describes an input to a form or a client. Nothing is known of its values. */
  private static Feature feature(Input input) {
    List<Double> filled = List.of(1.0, 0.0);
    return input.isCategory()
        ? new CategoryFeature(
            input.name(),
            input.levels(),
            filled,
            new CategoryFeature.Traits(Matching.EXACT, false, 0, true))
        : new NumberFeature(
            input.name(),
            0,
            -Limits.LARGEST,
            Limits.LARGEST,
            0,
            List.of(),
            List.of(),
            filled,
            List.of(),
            false,
            false);
  }

  @Override
  Prediction predict(Query query) {
    double[] outputs = Arrays.copyOfRange(query.features(), offset, query.features().length);
    List<String> warnings = Stream.concat(query.warnings().stream(), Stream.of(caveat)).toList();
    if (classes == null) {
      double value = outputs[0];
      return new Prediction(
          value, value, value, 0, query.version(), query.machines(), outputs, warnings, List.of());
    }
    Arrays.setAll(outputs, place -> Math.max(0, outputs[place]));
    double[] logOdds =
        Arrays.stream(outputs).skip(outputs.length == 2 ? 1 : 0).map(Explainer::logOdds).toArray();
    Classification said = new Classification(LABEL, classes, outputs, Double.POSITIVE_INFINITY);
    return new Prediction(said, 0, query.version(), warnings, List.of(), null)
        .withLogOdds(query.machines(), logOdds);
  }

  @Override
  @Nullable Classification baseRates() {
    if (classes == null) {
      return null;
    }
    double[] alike = new double[classes.size()];
    Arrays.fill(alike, 1.0 / alike.length);
    return new Classification(LABEL, classes, alike, Double.POSITIVE_INFINITY);
  }

  @Override
  @Nullable Classes classes() {
    return classes;
  }

  @Override
  boolean hasMachines(int count) {
    return count == 1;
  }

  @Override
  public Rule rule() {
    return NO_RULE;
  }

  @Override
  Matrix matrix() {
    throw unfitted();
  }

  @Override
  double blend(double[] features, int place) {
    throw unfitted();
  }

  @Override
  public double loss(List<Ensemble> ensembles, double[] features, double label) {
    throw unfitted();
  }

  @Override
  public JudgedRow judge(double[] features, double label) {
    throw unfitted();
  }

  @Override
  public Predictor following(List<JudgedRow> rows, HistorySpec historySpec) {
    throw unfitted();
  }

  private static IllegalStateException unfitted() {
    return new IllegalStateException("The model is served as it was imported, and has no matrix.");
  }
}

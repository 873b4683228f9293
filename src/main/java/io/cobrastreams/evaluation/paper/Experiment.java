package io.cobrastreams.evaluation.paper;

import static java.lang.Double.NaN;

import io.cobrastreams.evaluation.Fold;
import io.cobrastreams.feature.Row;
import java.util.List;
import java.util.Optional;

/** One of the paper's models in one design, and the mean squared errors that the paper prints. */
public record Experiment(PaperModel model, Design design) {

  /** The errors of the paper's separate run that compares COBRA with EWA. */
  record EwaRun(double ewa, double cobra) {}

  /** Draws the paper's number of rows; 80% of them train. */
  Fold draw(long seed, int replication) {
    long own = (seed * 100 + model.number()) * 1_000_000 + replication;
    List<Row> rows = model.rows(design, model.size(), own);
    int training = rows.size() * 4 / 5;
    return new Fold(rows.subList(0, training), rows.subList(training, rows.size()));
  }

  /** Returns the published error of COBRA, or NaN where the paper has none. */
  public double published() {
    return switch (model) {
      case M1 -> byDesign(0.0259, 0.3301);
      case M2 -> byDesign(0.1645, 1.3612);
      case M3 -> byDesign(0.2332, 3.7917);
      case M4 -> byDesign(3.3640, 9.6906);
      case M5 -> byDesign(0.2060, 2.1743);
      case M6 -> byDesign(0.8345, 0.9925);
      case M7 -> byDesign(0.3052, 2.9127);
      case M8 -> byDesign(0.1021, 0.0984);
      case M9, M10 -> byDesign(0.9996, 2.7076);
      case M11 -> byDesign(0.0049, NaN);
      case M12 -> byDesign(CutStudy.PUBLISHED_SINGLE, NaN);
    };
  }

  Optional<EwaRun> ewaRun() {
    if (Double.isNaN(published())) {
      return Optional.empty();
    }
    return switch (model) {
      case M9 -> Optional.of(new EwaRun(1.1712, 1.1360));
      case M10 -> Optional.of(new EwaRun(9.4789, 12.4353));
      case M11 -> Optional.of(new EwaRun(0.0244, 0.0128));
      case M12 -> Optional.of(new EwaRun(0.4175, 0.3124));
      default -> Optional.empty();
    };
  }

  /** Tells whether the published error cannot have come from the printed formula. */
  boolean dagger() {
    return switch (model) {
      case M2, M3, M5, M7, M11 -> !Double.isNaN(published());
      default -> false;
    };
  }

  boolean noisy() {
    return switch (model) {
      case M1, M9, M10, M11, M12 -> false;
      default -> true;
    };
  }

  boolean comparable() {
    return !dagger() && !Double.isNaN(published());
  }

  public String name() {
    return model.number() + " " + design + (dagger() ? " †" : "");
  }

  private double byDesign(double uniform, double correlated) {
    return design == Design.UNIFORM ? uniform : correlated;
  }
}

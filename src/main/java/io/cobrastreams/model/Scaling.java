package io.cobrastreams.model;

import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Outlook;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * Puts each record on its entity's own scale, so that what is learned of one entity serves all,
 * whatever their sizes. The scale is read from the record's own vector.
 */
public final class Scaling {
  public static final Scaling NONE = new Scaling();

  /** In which units the machines and the matrix are. */
  public enum Kind {
    NONE,

    /**
     * The user's units, for entities that are alike. One far larger is shrunk to a usual size, and
     * each interval follows its entity's spread.
     */
    SHARED,

    /** Spreads from the entity's smoothed forecast. */
    OWN
  }

  private final Kind kind;
  private final double reach;
  private final int center;
  private final int spread;
  private final int slowMean;
  private final int last;
  private final int[] levels;
  private final int[] differences;
  private final int[] ofOthers;
  private final double largestAlike;
  private final double typical;
  private final double typicalChange;

  private Scaling() {
    kind = Kind.NONE;
    reach = largestAlike = typical = typicalChange = Double.POSITIVE_INFINITY;
    center = spread = slowMean = last = -1;
    levels = differences = ofOthers = new int[0];
  }

  /**
   * Plans the scaling of a schema's vectors.
   *
   * @param reach how many spreads a feature or a label counts for at most, so that one entity's
   *     accident teaches nothing about the others
   */
  public Scaling(Kind kind, double reach, HistorySpec spec, FeatureSchema schema) {
    HistoryFeatures features = spec.features();
    Outlook outlook = features.outlook();
    if (kind == Kind.NONE || outlook == null || !(reach > 0)) {
      throw new IllegalArgumentException("the scaling does not suit the features");
    }
    int offset = schema.derivedOffset();
    this.kind = kind;
    this.reach = reach;
    center = offset + features.names().indexOf(HistoryFeatures.SMOOTHED);
    spread = offset + features.names().indexOf(HistoryFeatures.SPREAD);
    slowMean = offset + features.names().indexOf("mean of about 32 labels");
    last = offset + features.names().indexOf(HistoryFeatures.LAST);
    levels = Arrays.stream(features.levels()).map(place -> offset + place).toArray();
    differences = Arrays.stream(features.differences()).map(place -> offset + place).toArray();
    ofOthers = Arrays.stream(features.ofAllEntities()).map(place -> offset + place).toArray();
    typicalChange = outlook.typicalChange();
    largestAlike = features.sample().largest();
    typical =
        Math.min(
            largestAlike / 2,
            Math.max(largestAlike / 16, Math.abs(features.seasonality().labels().typical())));
  }

  public Kind kind() {
    return kind;
  }

  double typicalChange() {
    return typicalChange;
  }

  public double reach() {
    return reach;
  }

  /** Returns the units of a record's entity. */
  public Units ofEntity(double[] features) {
    return kind == Kind.NONE ? Units.PLAIN : new Units(features[center], features[spread]);
  }

  /** Returns the units in which the machines see a record. */
  public Units ofMachines(double[] features) {
    if (kind != Kind.SHARED) {
      return ofEntity(features);
    }
    // A slow mean leaves the seasons in the features.
    double size = Math.abs(features[slowMean]);
    return size > largestAlike ? new Units(0, size / typical) : Units.PLAIN;
  }

  /** Returns the entity's spread in the machines' units, which only shared units leave to vary. */
  public double spreadOf(double[] features) {
    return kind == Kind.SHARED ? features[spread] / ofMachines(features).unit() : 1;
  }

  /** Returns a vector as the machines see it. */
  public double[] apply(double[] features) {
    if (kind == Kind.NONE) {
      return features;
    }
    Units units = ofMachines(features);
    double[] scaled = features.clone();
    for (int level : levels) {
      scaled[level] = limited(units.of(features[level]));
    }
    for (int difference : differences) {
      scaled[difference] = limited(features[difference] / units.unit());
    }
    scaled[spread] = 1;
    if (kind == Kind.OWN || units.unit() != 1) {
      for (int other : ofOthers) {
        scaled[other] = Arrays.binarySearch(levels, other) >= 0 ? scaled[last] : 0;
      }
    }
    return scaled;
  }

  /** Returns a record's label as the machines learn it. */
  public double target(double[] features, double label) {
    if (kind == Kind.NONE) {
      return label;
    }
    Units own = ofEntity(features);
    double size = own.of(label);
    return ofMachines(features)
        .of(Math.abs(size) > reach ? own.back(Math.copySign(reach, size)) : label);
  }

  /** Returns a label of the matrix, no further from every machine's output than the reach. */
  public double judged(double label, double[] outputs, double spreadOfRow) {
    DoubleSummaryStatistics range = Arrays.stream(outputs).summaryStatistics();
    return Math.max(
        range.getMin() - reach * spreadOfRow,
        Math.min(range.getMax() + reach * spreadOfRow, label));
  }

  private double limited(double value) {
    return kind == Kind.OWN && Math.abs(value) > reach ? Math.copySign(reach, value) : value;
  }
}

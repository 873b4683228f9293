package io.cobrastreams.model;

import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.machine.Machine;
import org.jspecify.annotations.Nullable;

/**
 * The units of a model's matrix, in which errors have about one size for all records.
 *
 * @param growth null unless the model has a horizon
 * @param spreadPower under shared units, an interval widens as its entity's spread to this power
 */
public record ErrorScale(Scaling scaling, @Nullable Growth growth, double spreadPower) {
  public static final ErrorScale PLAIN = of(Scaling.NONE);

  /**
   * How large an error is to be expected beside the entity's spread.
   *
   * @param age the place of {@link HistoryFeatures#AGE}
   * @param power the error grows as the time ahead to this power
   * @param intercept the logarithm of the factor at an age of 0
   * @param rest gives a further factor, from the vector as the machines see it
   */
  public record Growth(int age, double power, double intercept, Machine rest) {
    private static final double LEAST_REST = 0.2;

    /** Returns the factor that the time ahead alone gives. */
    public double byAge(double[] features) {
      // An entity with no label has a spread that allows for that.
      return !HistoryFeatures.hasAge(features[age])
          ? 1
          : StrictMath.exp(intercept + power * features[age]);
    }

    double of(double[] features, Scaling scaling) {
      return byAge(features) * Math.max(LEAST_REST, rest.predict(scaling.apply(features)));
    }
  }

  /** Makes a scale that is just that of the machines. */
  public static ErrorScale of(Scaling scaling) {
    return new ErrorScale(scaling, null, 0);
  }

  /** Returns how much wider than usual a record's interval is, for its entity's spread. */
  public double spreadOf(double[] features) {
    return spreadPower == 0
        ? 1
        : StrictMath.pow(scaling.spreadOf(features) / scaling.typicalChange(), spreadPower);
  }

  public Units of(double[] features) {
    Units own = scaling.ofMachines(features);
    return growth == null
        ? own
        : new Units(own.center(), own.unit() * growth.of(features, scaling));
  }
}

package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredScale;
import io.cobrastreams.avro.StoredTrees;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.model.Bounds;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Regressor;
import io.cobrastreams.model.Scaling;
import org.jspecify.annotations.Nullable;

/** Maps a regressor's scale to its Avro record and back. */
final class StoredScales {
  private StoredScales() {}

  static StoredScale store(Regressor regressor) {
    Regressor.Scale scale = regressor.scale;
    Scaling scaling = scale.errors().scaling();
    ErrorScale.Growth growth = scale.errors().growth();
    return new StoredScale(
        scaling.kind().name(),
        scaling.reach(),
        scale.bounds().low(),
        scale.bounds().high(),
        scale.bounds().whole(),
        scale.labels().stream().map(Packed::of).toList(),
        regressor.cuts.stream().map(cut -> Packed.of(cut.matrix.spreads())).toList(),
        scale.errors().spreadPower(),
        growth == null ? 0 : growth.power(),
        growth == null ? 0 : growth.intercept(),
        growth == null ? null : (StoredTrees) StoredMachines.store(growth.rest()),
        scale.stepCorrelation());
  }

  static Regressor.Scale restore(
      @Nullable StoredScale stored, @Nullable HistorySpec spec, FeatureSchema schema) {
    if (stored == null) {
      return Regressor.Scale.PLAIN;
    }
    return new Regressor.Scale(
        spec == null ? ErrorScale.PLAIN : errors(stored, spec, schema),
        new Bounds(stored.getLow(), stored.getHigh(), stored.getWhole()),
        stored.getLabels().stream().map(Packed::doubles).toList(),
        stored.getStepCorrelation());
  }

  /** Returns the spreads of the rows of a cut's matrix. */
  static double[] spreads(@Nullable StoredScale stored, int cut) {
    return stored == null ? new double[0] : Packed.doubles(stored.getSpreads().get(cut));
  }

  private static ErrorScale errors(StoredScale stored, HistorySpec spec, FeatureSchema schema) {
    Scaling.Kind kind = Scaling.Kind.valueOf(stored.getKind());
    return new ErrorScale(
        kind == Scaling.Kind.NONE
            ? Scaling.NONE
            : new Scaling(kind, stored.getReach(), spec, schema),
        stored.getRest() == null
            ? null
            : new ErrorScale.Growth(
                schema.derivedOffset() + spec.features().names().indexOf(HistoryFeatures.AGE),
                stored.getPower(),
                stored.getIntercept(),
                StoredMachines.restore(stored.getRest(), schema)),
        stored.getSpreadPower());
  }
}

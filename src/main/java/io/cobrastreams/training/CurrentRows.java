package io.cobrastreams.training;

import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.OutdatedRows;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows of a history that follow today's rule, and the units that suit them. */
record CurrentRows(List<Example> examples, Scaling scaling, Optional<String> warning) {
  static CurrentRows of(
      List<Example> all,
      FeatureSchema schema,
      @Nullable HistorySpec spec,
      TrainingSettings settings) {
    Scaling scaling = ScalingChoice.of(all, schema, spec, settings);
    if (spec == null
        || spec.timeline().classes() != null
        || settings.preset == TrainingSettings.Preset.PAPER) {
      return new CurrentRows(all, scaling, Optional.empty());
    }
    // Outdated rows can make entities seem unlike, which without them are alike.
    if (scaling.kind() == Scaling.Kind.OWN && spec.horizon() == null) {
      CurrentRows shared =
          judgedIn(
              new Scaling(Scaling.Kind.SHARED, scaling.reach(), spec, schema), all, schema, spec);
      Scaling without =
          shared.warning.isEmpty()
              ? scaling
              : ScalingChoice.of(shared.examples, schema, spec, settings);
      if (without.kind() == Scaling.Kind.SHARED) {
        return new CurrentRows(shared.examples, without, shared.warning);
      }
    }
    return judgedIn(scaling, all, schema, spec);
  }

  private static CurrentRows judgedIn(
      Scaling scaling, List<Example> all, FeatureSchema schema, HistorySpec spec) {
    long start =
        OutdatedRows.before(
                all, scaling, schema.layout().computedOffset(), spec.timeline().delayMillis())
            .orElse(Long.MIN_VALUE);
    List<Example> kept = all.stream().filter(example -> example.time() >= start).toList();
    return new CurrentRows(
        kept,
        scaling,
        kept.size() < all.size()
            ? Optional.of(OutdatedRows.warning(all.size() - kept.size(), start))
            : Optional.empty());
  }
}

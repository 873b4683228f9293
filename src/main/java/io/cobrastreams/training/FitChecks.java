package io.cobrastreams.training;

import io.cobrastreams.consensus.Standing;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.QuantityFeature;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.GroupedRows;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks at how a finished fit did, for what its mean error would hide from the user. */
final class FitChecks {
  /** Shuffling such a column multiplies the loss by more than this. */
  private static final double DECISIVE = 4;

  private FitChecks() {}

  static List<String> warnings(
      TrainingSet sample,
      List<String> machines,
      Cut cut,
      FinishedCut finished,
      ExplanationParts explanations) {
    boolean plainNumbers = sample.historySpec() == null && sample.label().classes() == null;
    return Stream.of(
            Standing.warning(standings(sample, machines, cut, finished)),
            decisiveColumn(sample, finished, explanations),
            numbersWithNoPast(sample),
            noEntity(sample, cut),
            plainNumbers
                ? GroupedRows.warning(cut.examples(), sample.schema(), finished.error())
                : Optional.<String>empty())
        .flatMap(Optional::stream)
        .toList();
  }

  /** Only plain numbers are kept beside the labels. */
  private static Optional<String> numbersWithNoPast(TrainingSet sample) {
    return Optional.ofNullable(sample.historySpec())
        .filter(spec -> spec.horizon() != null)
        .flatMap(
            spec ->
                sample.schema().features().stream()
                    .filter(QuantityFeature.class::isInstance)
                    .findFirst())
        .map(
            column ->
                "%s has units or separators, so it is not set against its own past, as plain numbers are. The forecasts may be better without them."
                    .formatted(Cells.quote(column.name())));
  }

  private static Optional<String> noEntity(TrainingSet sample, Cut cut) {
    return Optional.ofNullable(sample.historySpec())
        .map(spec -> spec.timeline().entity())
        .filter(named -> cut.examples().stream().allMatch(row -> row.place().entity().isEmpty()))
        .map(
            named ->
                "%s is empty, so the rows belong to no entity and have no history. Fill it, or leave out --entity."
                    .formatted(Cells.quote(named)));
  }

  private static List<Standing> standings(
      TrainingSet sample, List<String> machines, Cut cut, FinishedCut finished) {
    int[] order = cut.inOrderOfTime();
    double[] ours = Arrays.stream(order).mapToDouble(finished::loss).toArray();
    Map<String, double[]> theirs = new LinkedHashMap<>();
    for (String name : machines) {
      int machine = theirs.size();
      theirs.put(
          name, Arrays.stream(order).mapToDouble(place -> finished.loss(machine, place)).toArray());
    }
    List<Example> rows = Arrays.stream(order).mapToObj(cut::example).toList();
    return sample.label().classes() != null
        ? List.of(Standing.of(ours, theirs))
        : Standing.of(
            rows.stream().map(row -> row.place().entity()).toList(),
            Arrays.stream(order).mapToDouble(place -> finished.forecast(place)[0]).toArray(),
            rows.stream()
                .mapToDouble(row -> sample.scaling().ofEntity(row.features()).unit())
                .toArray(),
            ours,
            theirs);
  }

  /**
   * No row shows whether a column is known before its label. One that does all the work may not be.
   */
  private static Optional<String> decisiveColumn(
      TrainingSet sample, FinishedCut finished, ExplanationParts explanations) {
    if (sample.historySpec() == null || sample.label().classes() != null) {
      return Optional.empty();
    }
    List<Feature> features = sample.schema().features();
    double[] rises = explanations.rises();
    return IntStream.range(0, features.size())
        .boxed()
        .filter(
            f ->
                features.get(f).kind() == ColumnKind.NUMBER
                    && !sample.schema().carried().contains(features.get(f).name()))
        .filter(f -> rises[f] > DECISIVE * finished.error() && !sample.leaks().contains(f))
        .max(Comparator.comparingDouble(f -> rises[f]))
        .map(
            f ->
                "The model leans on %1$s. If that is known only with the label, and not when you predict, pass --ignore %1$s: the model then goes by history."
                    .formatted(Cells.quote(features.get(f).name())));
  }
}

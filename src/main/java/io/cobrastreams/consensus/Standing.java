package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How COBRA fares against the machine that did best on the same rows. The paper promises that it
 * does as well, given enough of them.
 */
public record Standing(Scope scope, String machine, LossRatio loss) {
  /** Which rows count, and how much. */
  public enum Scope {
    ALL(""),
    OWN_SCALES(" on the entities' own scales"),
    SMALLEST_THIRD(" for the third of the entities with the smallest labels");

    private final String words;

    Scope(String words) {
      this.words = words;
    }
  }

  /** Takes each row's loss under COBRA and under each machine, in the order of time if any. */
  public static Standing of(double[] ours, Map<String, double[]> machines) {
    return of(Scope.ALL, ours, machines, row -> 1);
  }

  /**
   * Compares on all rows, and if there are several entities, so that large ones cannot rule. Sizes
   * come from what was said beforehand: chosen by their labels, the smallest would favor whichever
   * machine says least.
   *
   * @param predictions COBRA's for each row
   * @param scales how large an error was to be expected of each row
   */
  public static List<Standing> of(
      List<String> entities,
      double[] predictions,
      double[] scales,
      double[] ours,
      Map<String, double[]> machines) {
    Standing plain = of(ours, machines);
    Map<String, Double> squares = meansByEntity(entities, row -> scales[row] * scales[row]);
    if (squares.size() < 2) {
      return List.of(plain);
    }
    double[] own =
        entities.stream()
            .mapToDouble(squares::get)
            .map(square -> square > 0 ? 1 / square : 0)
            .toArray();
    int[] thirds = thirds(entities, predictions);
    return List.of(
        plain,
        of(Scope.OWN_SCALES, ours, machines, row -> own[row]),
        of(Scope.SMALLEST_THIRD, ours, machines, row -> thirds[row] == 0 ? 1 : 0));
  }

  /**
   * Returns for each row whether its entity is in the third with the smallest labels, 0, up to 2.
   */
  public static int[] thirds(List<String> entities, double[] labels) {
    Map<String, Double> sizes = meansByEntity(entities, row -> Math.abs(labels[row]));
    Map<String, Integer> thirds = new HashMap<>();
    sizes.entrySet().stream()
        .sorted(
            Map.Entry.<String, Double>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .forEachOrdered(
            entity -> thirds.put(entity.getKey(), (int) (3L * thirds.size() / sizes.size())));
    return entities.stream().mapToInt(thirds::get).toArray();
  }

  /** Returns a sentence for the worst of some standings, if COBRA is clearly worse there. */
  public static Optional<String> warning(List<Standing> all) {
    return all.stream()
        .filter(each -> each.loss.isClearlyWorse())
        .max(Comparator.comparingDouble(each -> each.loss.ratio()))
        .map(
            worst ->
                "%s That is more than chance explains. Try --machines %s."
                    .formatted(worst.sentence(), worst.machine));
  }

  public String sentence() {
    return Double.isInfinite(loss.ratio())
        ? "COBRA errs%s, where its machine %s does not.".formatted(scope.words, machine)
        : String.format(
            Locale.ROOT,
            "COBRA's loss%s is %.3f times that of its best machine, %s.",
            scope.words,
            loss.ratio(),
            machine);
  }

  private static Standing of(
      Scope scope, double[] ours, Map<String, double[]> machines, IntToDoubleFunction weight) {
    UnaryOperator<double[]> weighed =
        losses ->
            IntStream.range(0, losses.length)
                .mapToDouble(row -> losses[row] * weight.applyAsDouble(row))
                .toArray();
    Map.Entry<String, double[]> best =
        Collections.min(
            machines.entrySet(),
            Comparator.comparingDouble(
                machine ->
                    Arrays.stream(weighed.apply(machine.getValue())).reduce(0, Double::sum)));
    return new Standing(
        scope, best.getKey(), LossRatio.of(weighed.apply(ours), weighed.apply(best.getValue())));
  }

  private static Map<String, Double> meansByEntity(
      List<String> entities, IntToDoubleFunction figure) {
    Map<String, double[]> sums = new HashMap<>();
    for (int row = 0; row < entities.size(); row++) {
      double[] sum = sums.computeIfAbsent(entities.get(row), unused -> new double[2]);
      sum[0] += figure.applyAsDouble(row);
      sum[1]++;
    }
    return sums.entrySet().stream()
        .collect(
            Collectors.toMap(
                Map.Entry::getKey, entity -> entity.getValue()[0] / entity.getValue()[1]));
  }
}

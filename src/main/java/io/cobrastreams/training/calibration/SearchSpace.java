package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.Matrix;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * The rules that calibration chooses among.
 *
 * @param paper whether there is only the paper's rule, chosen by its error alone
 * @param quorum the one quorum to try, if the user has fixed it
 */
public record SearchSpace(
    boolean paper, Function<Matrix, EpsilonGrid> epsilons, OptionalInt quorum) {
  /** Returns the space with a grid of epsilons, or with the one that the user has fixed. */
  public static SearchSpace of(
      boolean paper, OptionalDouble epsilon, boolean linear, int size, OptionalInt quorum) {
    if (epsilon.isPresent()) {
      return new SearchSpace(paper, matrix -> new EpsilonGrid(epsilon.getAsDouble()), quorum);
    }
    return new SearchSpace(
        paper,
        matrix -> linear ? EpsilonGrid.linear(matrix, size) : EpsilonGrid.logarithmic(matrix, size),
        quorum);
  }
}

package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.Matrix;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * The rules that calibration chooses among.
 *
 * @param paper whether there is only the paper's rule, chosen by its error alone
 * @param quorum the one quorum to try, if the user has fixed it
 */
public record SearchSpace(
    boolean paper, Function<Matrix, EpsilonGrid> epsilons, OptionalInt quorum) {}

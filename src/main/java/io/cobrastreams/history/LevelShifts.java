package io.cobrastreams.history;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Mends the lasting jumps in a series, such as a meter's reset, by moving what came before them.
 */
final class LevelShifts {
  /** A jump is this many times the usual move. */
  private static final double JUMP = 5;

  /** So many labels on each side must stay on that side, or it is a spike. */
  private static final int LASTING = 3;

  private static final int LABELS_TO_MEASURE = 8;

  /** More jumps than this are how the series moves, and no accidents. */
  private static final int MOST_JUMPS = 2;

  private static final double MOST_OF_ONE_MOVE = 6;

  private LevelShifts() {}

  /**
   * Returns the mean size of the moves over so many labels that are not 0, with freaks cut down.
   */
  static double usualMove(double[] values, int lag) {
    double usual = Double.POSITIVE_INFINITY;
    for (int round = 0; round < 4; round++) {
      double limit = MOST_OF_ONE_MOVE * usual;
      double sum = 0;
      double largest = 0;
      int moves = 0;
      for (int i = lag; i < values.length; i++) {
        double move = Math.abs(values[i] - values[i - lag]);
        largest = move > largest ? move : largest;
        sum += move < limit ? move : limit;
        moves += move > 0 ? 1 : 0;
      }
      usual = sum / Math.max(1, moves);
      if (largest <= MOST_OF_ONE_MOVE * usual) {
        break;
      }
    }
    return usual;
  }

  /** Mends the jumps that dwarf even the steepest move of a season with so many slots. */
  static void mendAmidSeasons(double[] values, int slots) {
    double usual = usualMove(values, 1);
    double[] steep =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
            .filter(move -> move > usual * JUMP)
            .sorted()
            .toArray();
    int recurring = Math.max(1, values.length / slots / 2);
    mend(
        values,
        false,
        usual,
        JUMP * (steep.length > recurring ? steep[steep.length - 1 - recurring] : JUMP * usual));
  }

  /** Changes the values, oldest first, by a factor if they multiply and else by a difference. */
  static void mend(double[] values, boolean multiplies) {
    double usual = usualMove(values, 1);
    mend(values, multiplies, usual, JUMP * usual);
  }

  private static void mend(double[] values, boolean multiplies, double usual, double least) {
    int[] jumps =
        IntStream.iterate(values.length - LASTING, at -> at >= LASTING, at -> at - 1)
            .filter(at -> Math.abs(values[at] - values[at - 1]) > least && lasts(values, at))
            .toArray();
    if (jumps.length <= MOST_JUMPS) {
      for (int at : jumps) {
        int count = Math.min(LABELS_TO_MEASURE, Math.min(at, values.length - at));
        double drift =
            (values[at - 1] - values[at - count] + values[at + count - 1] - values[at])
                / (2 * (count - 1));
        // Where moves are mostly drift, as a counter's are, the levels are those at the jump.
        drift = Math.abs(drift) > usual / 2 ? drift : 0;
        double before = mean(values, at - count, at) + drift * count / 2;
        double after = mean(values, at, at + count) - drift * count / 2;
        boolean byFactor = multiplies && drift == 0 && before > 0 && after > 0;
        for (int i = 0; i < at; i++) {
          values[i] = byFactor ? values[i] * after / before : values[i] + after - before;
        }
      }
    }
  }

  private static boolean lasts(double[] values, int at) {
    double middle = (values[at] + values[at - 1]) / 2;
    boolean rises = values[at] > middle;
    return IntStream.range(at - LASTING, at + LASTING)
        .allMatch(i -> values[i] > middle == (i >= at == rises));
  }

  private static double mean(double[] values, int from, int to) {
    return Arrays.stream(values, from, to).reduce(0, Double::sum) / (to - from);
  }
}

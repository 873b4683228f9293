package io.cobrastreams.training.rows;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Spreads each class evenly over the folds, where chance would leave some without a rare one. */
public final class Strata {
  private Strata() {}

  /**
   * Returns shuffled groups in another random order, in which the group at place i belongs to fold
   * i modulo {@code folds}.
   */
  public static List<List<Example>> deal(List<List<Example>> shuffled, int folds, Random random) {
    List<List<Example>> byClass = new ArrayList<>(shuffled);
    byClass.sort(Comparator.comparingDouble(group -> group.get(0).label()));
    List<List<List<Example>>> hands = new ArrayList<>();
    for (int fold = 0; fold < folds; fold++) {
      List<List<Example>> hand = new ArrayList<>();
      for (int place = fold; place < byClass.size(); place += folds) {
        hand.add(byClass.get(place));
      }
      Collections.shuffle(hand, random);
      hands.add(hand);
    }
    return IntStream.range(0, byClass.size())
        .mapToObj(place -> hands.get(place % folds).get(place / folds))
        .toList();
  }
}

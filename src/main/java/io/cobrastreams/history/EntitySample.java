package io.cobrastreams.history;

import java.util.stream.LongStream;

/**
 * The entities that stand for all of them. Whatever spans entities, which is their means and the
 * live calibration, is worked out from these alone. So every instance can do that by itself, and
 * all arrive at the same, however large the history is.
 *
 * @param share an entity belongs if the hash of its name, from 0 to 1, is below this
 * @param grain the milliseconds over which their labels are summed
 * @param largest a label of greater size is of an entity unlike the rest, and stays out of the sums
 */
public record EntitySample(double share, long grain, double largest) {
  /** Has no entity. */
  public static final EntitySample NONE = new EntitySample(0, 1);

  private static final long[] GRAINS = {3_600_000, 1_800_000, 300_000, 60_000, 1000};

  public EntitySample {
    if (!(share >= 0 && share <= 1) || grain < 1 || !(largest > 0)) {
      throw new IllegalArgumentException("the sample of entities is out of range");
    }
  }

  /** Makes a sample in which labels of any size are summed. */
  public EntitySample(double share, long grain) {
    this(share, grain, Double.POSITIVE_INFINITY);
  }

  /** Takes every entity. A grain is short beside the delay, so waiting for its end costs little. */
  public static EntitySample whole(TimeSpec timeline) {
    return new EntitySample(
        1,
        LongStream.of(GRAINS)
            .filter(each -> 4 * each <= timeline.delayMillis())
            .findFirst()
            .orElse(1000));
  }

  public boolean contains(String entity) {
    return share == 1 || ticket(entity) < share;
  }

  /** Returns about half of these entities. */
  public EntitySample halved() {
    return new EntitySample(share / 2, grain, largest);
  }

  /** Stored models hold a bound on this, so it must never change. */
  static double ticket(String entity) {
    return Observation.fraction(entity.hashCode());
  }
}

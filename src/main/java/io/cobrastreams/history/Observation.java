package io.cobrastreams.history;

/**
 * A label, with whose it is and when it held.
 *
 * @param entity empty for a row that names none
 * @param time milliseconds since 1970
 * @param content a hash of the row's other cells, which tells apart rows of one entity and time
 * @param source tells apart rows whose content is equal too: on a topic, a hash of the record's key
 */
public record Observation(String entity, long time, int content, int source, double label) {
  /** The source of a label that a stored model holds. Any row with the same content replaces it. */
  public static final int HELD = 0;

  /** Returns this label as a stored model holds it. */
  Observation held() {
    return new Observation(entity, time, content, HELD, label);
  }

  /** Orders labels of one time at random, but alike wherever they came from. */
  static long rank(long labelBits) {
    long mixed = (labelBits ^ (labelBits >>> 32)) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
  }
}

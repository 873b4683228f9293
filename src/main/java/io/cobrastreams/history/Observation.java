package io.cobrastreams.history;

import io.cobrastreams.feature.time.TimeFormat;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/**
 * A label, with whose it is and when it held.
 *
 * @param entity empty for a row that names none
 * @param time milliseconds since 1970
 * @param content a hash of the row's other cells, which tells apart rows of one entity and time
 * @param source tells apart rows whose content is equal too: on a topic, a hash of the record's key
 */
public record Observation(
    String entity, long time, int content, int source, double label, Spelling spelling) {
  /** The source of a label that a stored model holds. Any row with the same content replaces it. */
  public static final int HELD = 0;

  /** By entity and time. Labels that this takes for equal are versions of one label. */
  public static final Comparator<Observation> BY_ENTITY = Observation::compare;

  /** Makes a label whose row wrote its entity and time plainly. */
  public Observation(String entity, long time, int content, int source, double label) {
    this(entity, time, content, source, label, Spelling.PLAIN);
  }

  /** Tells whether a model can read this: it has a time, and a label if it should. */
  public boolean isUsable() {
    return time != TimeFormat.NONE && (!Double.isNaN(label) || SeriesNames.isUnlabelled(entity));
  }

  public Observation withLabel(double other) {
    return new Observation(entity, time, content, source, other, spelling);
  }

  public Observation spelled(Spelling other) {
    return new Observation(entity, time, content, source, label, other);
  }

  /** Returns this label as one of another entity. */
  public Observation of(String other) {
    return new Observation(other, time, content, source, label, spelling);
  }

  /** Returns this as a row with no label, in the series that has such rows. */
  public Observation unlabelled() {
    return new Observation(
        SeriesNames.unlabelled(entity), time, content, source, Double.NaN, numbersAlone());
  }

  /** Returns this once more for each further key that its row has, in that key's series. */
  public List<Observation> echoes() {
    long[] values = SeriesNames.isEcho(entity) ? new long[0] : spelling.numbers().furtherKeys();
    List<Observation> echoes = new ArrayList<>(values.length);
    for (long value : values) {
      Observation echo =
          new Observation(SeriesNames.ofKey(value), time, content, source, label, numbersAlone());
      echoes.add(SeriesNames.isUnlabelled(entity) ? echo.unlabelled() : echo);
    }
    return echoes;
  }

  private Spelling numbersAlone() {
    return Spelling.of(null, 0, spelling.numbers());
  }

  /** Returns the entity's name as the row wrote it. */
  public String writtenEntity() {
    return Objects.requireNonNullElse(spelling.entity(), entity);
  }

  /** Returns a number from 0 to 1 that looks random, and is the same from a file and a topic. */
  public double ticket() {
    return fraction(
        rank(rank(rank(entity.hashCode()) + time) + content) + Double.doubleToLongBits(label));
  }

  public static double fraction(long seed) {
    return (double) (rank(rank(seed + 0x9E3779B97F4A7C15L)) >>> 11) * 0x1p-53;
  }

  /** Orders labels of one time at random, but alike wherever they came from. */
  public static long rank(long labelBits) {
    long mixed = (labelBits ^ (labelBits >>> 32)) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
  }

  /** Every scored record is sorted by this, and a chain of comparators costs several times more. */
  private static int compare(Observation one, Observation other) {
    int order = one.entity.compareTo(other.entity);
    order = order != 0 ? order : Long.compare(one.time, other.time);
    order = order != 0 ? order : Integer.compare(one.content, other.content);
    return order != 0 ? order : Integer.compare(one.source, other.source);
  }
}

package io.cobrastreams.feature;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * One record as named cells, each a number, a text or a gap. Immutable.
 *
 * <p>Every source builds rows the same way, so {@code 1}, {@code 1.0} and {@code "1"} are one
 * number and {@code null}, {@code ""} and {@code "NA"} are one gap, whatever carried them.
 */
public final class Row {
  /** The most cells that a row may have: 10,000 features and a label. */
  public static final int MAX_CELLS = 10_001;

  private final String[] names;
  private final double[] numbers;
  private final @Nullable String @Nullable [] texts;
  private final @Nullable Supplier<Row> literal;
  private final @Nullable Supplier<Row> earlier;
  private final @Nullable String key;
  private final MissingValues gaps;

  private Row(
      String[] names,
      double[] numbers,
      @Nullable String @Nullable [] texts,
      @Nullable Supplier<Row> literal,
      @Nullable Supplier<Row> earlier,
      @Nullable String key,
      MissingValues gaps) {
    this.gaps = gaps;
    this.earlier = earlier;
    this.key = key;
    this.literal = literal;
    this.names = names;
    this.numbers = numbers;
    this.texts = texts;
  }

  /** Starts an empty row. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Makes the row that the same record gives as JSON. Maps, collections, arrays and Avro records
   * give cells named by their path, such as {@code outer.inner} and {@code v[0]}. Dates and times
   * are ISO text, and any other object is its text.
   *
   * @throws BadRecordException if the record is past a limit of depth or width
   */
  public static Row of(Map<String, ? extends @Nullable Object> cells) {
    return JavaValues.rowOf(cells);
  }

  /** Makes a row of an Avro record, generic or generated, by the rules of {@link #of(Map)}. */
  public static Row of(IndexedRecord record) {
    return JavaValues.rowOf(record);
  }

  /**
   * Returns the record as models of format 1 read it, which is mostly this very row. They took
   * CloudEvents and MongoDB's numbers, for example, for plain nested objects.
   *
   * @throws BadRecordException if it could not be read that way
   */
  public Row literal() {
    return literal == null ? this : literal.get();
  }

  /** Returns the same cells, with a way to make their {@link #literal} reading. */
  public Row withLiteral(Supplier<Row> reading) {
    return new Row(names, numbers, texts, reading, earlier, key, gaps);
  }

  /**
   * Returns the record as models of format 2 read it, which is mostly this very row. They took a
   * sheet's 50% for 0.5, for example.
   *
   * @throws BadRecordException if it could not be read that way
   */
  public Row earlier() {
    return earlier == null ? this : earlier.get();
  }

  /** Returns the same cells, with a way to make their {@link #earlier} reading, or with none. */
  public Row withEarlier(@Nullable Supplier<Row> reading) {
    return new Row(names, numbers, texts, literal, reading, key, gaps);
  }

  /** Returns the same cells with a key, by which an explanation names a training row. */
  public Row withKey(@Nullable String newKey) {
    return new Row(names, numbers, texts, literal, earlier, newKey, gaps);
  }

  /** Returns the same cells, of which those with one of these texts or numbers are gaps. */
  Row withGaps(MissingValues others) {
    if (gaps.equals(others)) {
      return this;
    }
    double[] kept = new double[size()];
    Arrays.setAll(kept, cell -> others.has(text(cell)) ? Double.NaN : numbers[cell]);
    return new Row(names, kept, texts, literal, earlier, key, others);
  }

  /** Returns what {@link #withKey} gave. It is no cell, and no machine sees it. */
  public Optional<String> key() {
    return Optional.ofNullable(key);
  }

  /** Returns the number of cells. */
  public int size() {
    return names.length;
  }

  /** Returns a cell's name as it was written. */
  public String name(int cell) {
    return names[cell];
  }

  /**
   * Finds a cell by name, ignoring case and outer spaces unless one matches exactly; else -1. The
   * row of a CloudEvent is its data, so {@code data.y} finds {@code y} if no cell is under "data".
   */
  public int indexOf(String name) {
    for (int cell = 0; cell < names.length; cell++) {
      if (names[cell].equals(name)) {
        return cell;
      }
    }
    String key = Names.key(name);
    for (int cell = 0; cell < names.length; cell++) {
      if (Names.key(names[cell]).equals(key)) {
        return cell;
      }
    }
    String meant = Names.meantBy(name, Arrays.asList(names));
    return meant.equals(name) ? -1 : indexOf(meant);
  }

  /** Tells whether a cell is a number, or a text that spells one. It may be infinite. */
  public boolean isNumber(int cell) {
    return !Double.isNaN(numbers[cell]);
  }

  /** Tells whether a cell was given as text, whatever that text spells. */
  public boolean isText(int cell) {
    return texts != null && texts[cell] != null;
  }

  /** Tells whether a cell is a gap. */
  public boolean isMissing(int cell) {
    return !isNumber(cell) && gaps.has(sourceText(cell));
  }

  /** Returns a cell's number, or NaN if it holds none. */
  public double number(int cell) {
    return numbers[cell];
  }

  /** Returns a cell as it was written, or for a bare number its digits; empty for a bare gap. */
  public String text(int cell) {
    return isNumber(cell) && sourceText(cell).isEmpty()
        ? Cells.spell(numbers[cell])
        : sourceText(cell);
  }

  String[] names() {
    return names;
  }

  private String sourceText(int cell) {
    String text = texts == null ? null : texts[cell];
    return text == null ? "" : text;
  }

  @Override
  public String toString() {
    StringJoiner cells = new StringJoiner(", ", "{", "}");
    for (int cell = 0; cell < size(); cell++) {
      cells.add(names[cell] + "=" + text(cell));
    }
    return cells.toString();
  }

  /** Collects cells. Reuse one for many rows: those with like names then share them in memory. */
  public static final class Builder {
    private String[] names = new String[16];
    private double[] numbers = new double[16];
    private @Nullable String[] texts = new String[16];
    private String[] previousNames = {};
    private int size;
    private boolean hasText;

    private Builder() {}

    /** Adds a number; NaN is a gap. */
    public Builder number(String name, double value) {
      return add(name, value, null);
    }

    /** Adds a text, which may spell a number or a gap. */
    public Builder text(String name, String value) {
      hasText = true;
      return add(name, Cells.parse(value), value);
    }

    /** Adds a gap. */
    public Builder missing(String name) {
      return add(name, Double.NaN, null);
    }

    /** Forgets the cells added since the last row. */
    public Builder clear() {
      size = 0;
      hasText = false;
      return this;
    }

    /** Returns the row, and starts the next one. */
    public Row build() {
      if (!Arrays.equals(names, 0, size, previousNames, 0, previousNames.length)) {
        previousNames = Arrays.copyOf(names, size);
      }
      Row row =
          new Row(
              previousNames,
              Arrays.copyOf(numbers, size),
              hasText ? Arrays.copyOf(texts, size) : null,
              null,
              null,
              null,
              MissingValues.USUAL);
      clear();
      return row;
    }

    private Builder add(String name, double number, @Nullable String text) {
      if (size == MAX_CELLS) {
        clear();
        throw new BadRecordException(
            BadRecordException.Reason.TOO_LARGE,
            "The record is over the limit of 10,000 features.");
      }
      if (size == names.length) {
        names = Arrays.copyOf(names, 2 * size);
        numbers = Arrays.copyOf(numbers, 2 * size);
        texts = Arrays.copyOf(texts, 2 * size);
      }
      names[size] = name;
      numbers[size] = number + 0.0; // -0.0 becomes 0.0
      texts[size++] = text;
      return this;
    }
  }
}

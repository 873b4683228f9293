package io.cobrastreams.format.json;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberInput;
import io.cobrastreams.feature.Row;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The fast twin of {@link JsonRows} for the usual record: a flat object with the same names as the
 * one before. It gives the same row or none, and leaves all errors and odd cases to its twin.
 *
 * <p>Setting up a Jackson parser costs more than scanning such a record does.
 */
public final class FlatJsonScanner {
  private static final int MAX_FIELDS = 10_000;
  private static final int MAX_NAME_BYTES = 1_000;
  private static final int MAX_NUMBER_BYTES = 64;

  // A whole number of 15 digits and a power of ten up to 1e22 are exact, so their quotient is
  // correctly rounded.
  private static final int EXACT_DIGITS = 15;
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private final Row.Builder row;
  private final char[] digits = new char[MAX_NUMBER_BYTES];

  // The names of earlier records, by position; the first `distinct` are known to differ.
  private String[] names = new String[16];
  private byte[][] quotedNames = new byte[16][];
  private int distinct;

  private byte[] bytes = {};
  private int at;
  private long mantissa;

  public FlatJsonScanner(Row.Builder row) {
    this.row = row;
  }

  /** Returns the row in {@code record} from {@code start} on, or null if it is not plain. */
  public @Nullable Row scan(byte[] record, int start) {
    bytes = record;
    at = start;
    row.clear();
    if (!skip('{')) {
      return null;
    }
    int fields = 0;
    do {
      if (!name(fields) || !skip(':') || !value(names[fields++])) {
        return null;
      }
    } while (skip(','));
    if (!skip('}')) {
      return null;
    }
    skipSpace();
    return at == bytes.length && namesDiffer(fields) ? row.build() : null;
  }

  private boolean name(int field) {
    if (field == MAX_FIELDS) {
      return false;
    }
    if (field == names.length) {
      names = Arrays.copyOf(names, 2 * field);
      quotedNames = Arrays.copyOf(quotedNames, 2 * field);
    }
    skipSpace();
    byte[] expected = quotedNames[field];
    if (expected != null && skip(expected)) {
      return true;
    }
    int start = at;
    String name = string();
    // These may belong to an envelope of Connect or CloudEvents, even with nothing nested in it.
    if (name == null
        || at - start > MAX_NAME_BYTES
        || name.equals("payload")
        || name.equals("specversion")) {
      return false;
    }
    names[field] = name;
    quotedNames[field] = Arrays.copyOfRange(bytes, start, at);
    distinct = Math.min(distinct, field);
    return true;
  }

  private boolean namesDiffer(int fields) {
    if (fields > distinct) {
      Set<String> seen = new HashSet<>(Arrays.asList(names).subList(0, fields));
      if (seen.size() < fields) {
        return false;
      }
      distinct = fields;
    }
    return true;
  }

  private boolean value(String name) {
    skipSpace();
    return switch (peek()) {
      case '"' -> text(name, string());
      case 't' -> skip(Literal.TRUE) && text(name, "true");
      case 'f' -> skip(Literal.FALSE) && text(name, "false");
      case 'n' -> skip(Literal.NULL) && gap(name);
      default -> number(name);
    };
  }

  private boolean text(String name, @Nullable String text) {
    if (text != null) {
      row.text(name, text);
    }
    return text != null;
  }

  private boolean gap(String name) {
    row.missing(name);
    return true;
  }

  /** Reads a string that is valid UTF-8 and has no escapes. */
  private @Nullable String string() {
    if (peek() != '"') {
      return null;
    }
    int start = ++at;
    for (int c = peek(); c != '"'; c = peek()) {
      if (c == '\\' || (c >= 0 && c < ' ')) {
        return null;
      }
      at++;
    }
    String text = new String(bytes, start, at++ - start, UTF_8);
    return text.indexOf('\ufffd') < 0 ? text : null;
  }

  private boolean number(String name) {
    int start = at;
    boolean negative = peek() == '-';
    at += negative ? 1 : 0;
    boolean leadingZero = peek() == '0';
    mantissa = 0;
    int whole = skipDigits();
    if (whole == 0 || (leadingZero && whole > 1)) {
      return false;
    }
    int fraction = 0;
    if (peek() == '.') {
      at++;
      fraction = skipDigits();
      if (fraction == 0) {
        return false;
      }
    }
    if (peek() == 'e' || peek() == 'E') {
      at++;
      at += peek() == '-' || peek() == '+' ? 1 : 0;
      return skipDigits() > 0 && longNumber(name, start);
    }
    if (whole + fraction > EXACT_DIGITS) {
      return fraction > 0 && longNumber(name, start);
    }
    row.number(name, (double) (negative ? -mantissa : mantissa) / POWERS_OF_TEN[fraction]);
    return true;
  }

  private boolean longNumber(String name, int start) {
    int length = at - start;
    if (length > digits.length) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      digits[i] = (char) bytes[start + i];
    }
    row.number(name, NumberInput.parseDouble(digits, 0, length, true));
    return true;
  }

  /** Appends digits to the mantissa, and returns how many there were. */
  private int skipDigits() {
    int end = at;
    long value = mantissa;
    while (end < bytes.length && bytes[end] >= '0' && bytes[end] <= '9') {
      value = 10 * value + (bytes[end++] - '0');
    }
    int count = end - at;
    mantissa = value;
    at = end;
    return count;
  }

  private boolean skip(char expected) {
    skipSpace();
    if (peek() != expected) {
      return false;
    }
    at++;
    return true;
  }

  private boolean skip(byte[] expected) {
    int end = at + expected.length;
    if (end > bytes.length || !Arrays.equals(bytes, at, end, expected, 0, expected.length)) {
      return false;
    }
    at = end;
    return true;
  }

  private void skipSpace() {
    for (int c = peek(); c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = peek()) {
      at++;
    }
  }

  /** Returns the next byte, or past the end 0, which no JSON may hold. */
  private int peek() {
    return at < bytes.length ? bytes[at] : 0;
  }

  private static final class Literal {
    static final byte[] TRUE = "true".getBytes(US_ASCII);
    static final byte[] FALSE = "false".getBytes(US_ASCII);
    static final byte[] NULL = "null".getBytes(US_ASCII);
  }
}

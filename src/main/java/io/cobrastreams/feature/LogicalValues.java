package io.cobrastreams.feature;

import io.cobrastreams.feature.BadRecordException.Reason;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Values that Avro, Connect and Debezium carry as bytes or integers, and mean otherwise. */
public final class LogicalValues {
  public static final String CONNECT_DECIMAL = "org.apache.kafka.connect.data.Decimal";
  public static final String DEBEZIUM_DECIMAL = "io.debezium.data.VariableScaleDecimal";

  /** What to do about texts that {@link #resemblesDecimal resemble decimals}. */
  public static final String DECIMAL_ADVICE =
      "If it is a decimal in base64, set Debezium's decimal.handling.mode to double, or keep the"
          + " converter's schemas on.";

  private static final Pattern SHORT_PADDED_BASE64 =
      Pattern.compile("(?:[A-Za-z0-9+/]{4}){0,3}[A-Za-z0-9+/](?:[AQgw]==|[A-Za-z0-9+/]{2}=)");

  // Far beyond any double, and small enough to keep the arithmetic quick.
  private static final int MAX_DECIMAL_BYTES = 512;
  private static final int MAX_SCALE = 2_000;
  private static final long EXACT_INTEGERS = 1L << 53;

  private LogicalValues() {}

  /** Returns what a schema says that its values mean, in Avro's words or Connect's. */
  public static String typeOf(Schema schema) {
    String avro = schema.getProp("logicalType");
    return avro != null ? avro : Objects.requireNonNullElse(schema.getProp("connect.name"), "");
  }

  /** Tells whether a schema's bytes are the unscaled value of a decimal. */
  public static boolean isDecimal(Schema schema) {
    return typeOf(schema).equals("decimal") || typeOf(schema).equals(CONNECT_DECIMAL);
  }

  /** Tells whether a record is Debezium's pair of a scale and an unscaled value. */
  public static boolean isVariableScaleDecimal(Schema record) {
    return record.getFullName().equals(DEBEZIUM_DECIMAL)
        && record.getFields().stream()
            .map(field -> field.schema().getType())
            .toList()
            .equals(List.of(Schema.Type.INT, Schema.Type.BYTES));
  }

  /** Returns a decimal's scale; if that is no number, one that makes every value a refusal. */
  public static long scaleOf(Schema schema) {
    Object scale = schema.getObjectProp("scale");
    if (scale == null && schema.getObjectProp("connect.parameters") instanceof Map<?, ?> connect) {
      scale = connect.get("scale");
    }
    String digits = scale == null ? "0" : scale.toString();
    return digits.matches("-?\\d{1,9}") ? Long.parseLong(digits) : Long.MAX_VALUE;
  }

  /**
   * Tells whether a text may be a decimal that Connect wrote in base64, with no schema to say so.
   * Only the padding gives it away, and a third of such texts have none: judge a column by a share.
   */
  public static boolean resemblesDecimal(String text) {
    return SHORT_PADDED_BASE64.matcher(text).matches();
  }

  /** Returns the decimal whose unscaled value is these big-endian bytes. */
  public static double decimal(String name, byte[] unscaled, long scale) {
    if (unscaled.length == 0
        || unscaled.length > MAX_DECIMAL_BYTES
        || scale > MAX_SCALE
        || scale < -MAX_SCALE) {
      throw notADecimal(name);
    }
    return new BigDecimal(new BigInteger(unscaled), (int) scale).doubleValue();
  }

  public static BadRecordException notADecimal(String name) {
    return new BadRecordException(
        Reason.BAD_VALUE, Cells.quote(name) + " is not the decimal that its schema says it is.");
  }

  /** Reads IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
  public static double halfPrecision(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double size =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (fraction | 0x400), exponent - 25);
        };
    return bits < 0 ? -size : size;
  }

  /** Adds an integer; one too long for a double keeps its digits, since it may serve as a key. */
  public static void addInteger(Row.Builder row, String name, long value) {
    if (-EXACT_INTEGERS <= value && value <= EXACT_INTEGERS) {
      row.number(name, (double) value);
    } else {
      row.text(name, Long.toString(value));
    }
  }

  /** Adds an integer whose 64 bits have no sign. */
  public static void addUnsigned(Row.Builder row, String name, long value) {
    if (value < 0) {
      row.text(name, Long.toUnsignedString(value));
    } else {
      addInteger(row, name, value);
    }
  }

  /**
   * Returns how to write integers of a logical type as ISO dates, or null if the type is no date.
   * As text, a date is read just as it is when it comes from a CSV file.
   */
  public static @Nullable LongFunction<String> dateWriter(String type) {
    return switch (type) {
      case "date", "org.apache.kafka.connect.data.Date", "io.debezium.time.Date" ->
          orDigits(days -> LocalDate.ofEpochDay(days).toString());
      case "timestamp-millis", "org.apache.kafka.connect.data.Timestamp" ->
          instants(ChronoUnit.MILLIS);
      case "timestamp-micros" -> instants(ChronoUnit.MICROS);
      case "timestamp-nanos" -> instants(ChronoUnit.NANOS);
      case "local-timestamp-millis", "io.debezium.time.Timestamp" -> localTimes(ChronoUnit.MILLIS);
      case "local-timestamp-micros", "io.debezium.time.MicroTimestamp" ->
          localTimes(ChronoUnit.MICROS);
      case "local-timestamp-nanos", "io.debezium.time.NanoTimestamp" ->
          localTimes(ChronoUnit.NANOS);
      default -> null;
    };
  }

  private static LongFunction<String> instants(ChronoUnit unit) {
    return orDigits(count -> Instant.EPOCH.plus(count, unit).toString());
  }

  // These count from 1970 on a wall clock. A "Z" would have them shifted into --time-zone.
  private static LongFunction<String> localTimes(ChronoUnit unit) {
    LocalDateTime epoch = LocalDate.EPOCH.atStartOfDay();
    return orDigits(count -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(epoch.plus(count, unit)));
  }

  // Databases write "infinity" as a date that no calendar holds. It must not cost the record.
  private static LongFunction<String> orDigits(LongFunction<String> writer) {
    return count -> {
      try {
        return writer.apply(count);
      } catch (DateTimeException outOfRange) {
        return Long.toString(count);
      }
    };
  }
}

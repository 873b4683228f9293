package io.cobrastreams.feature;

import io.cobrastreams.feature.BadRecordException.Reason;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Values that Avro, Connect and Debezium carry as bytes or integers, and mean otherwise. */
public final class LogicalValues {
  public static final String CONNECT_DECIMAL = "org.apache.kafka.connect.data.Decimal";
  public static final String DEBEZIUM_DECIMAL = "io.debezium.data.VariableScaleDecimal";

  // Far beyond any double, and small enough to keep the arithmetic quick.
  private static final int MAX_DECIMAL_BYTES = 512;
  private static final int MAX_SCALE = 2_000;
  private static final long EXACT_INTEGERS = 1L << 53;

  private LogicalValues() {}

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

  /** Adds an integer; one too long for a double keeps its digits, since it may serve as a key. */
  public static void addInteger(Row.Builder row, String name, long value) {
    if (-EXACT_INTEGERS <= value && value <= EXACT_INTEGERS) {
      row.number(name, (double) value);
    } else {
      row.text(name, Long.toString(value));
    }
  }

  /**
   * Returns how to write integers of a logical type as ISO dates, or null if the type is no date.
   * As text, a date is left out of a model just as it is when it comes from a CSV file.
   */
  public static @Nullable LongFunction<String> dateWriter(String type) {
    return switch (type) {
      case "date", "org.apache.kafka.connect.data.Date", "io.debezium.time.Date" ->
          orDigits(days -> LocalDate.ofEpochDay(days).toString());
      case "timestamp-millis",
          "local-timestamp-millis",
          "org.apache.kafka.connect.data.Timestamp",
          "io.debezium.time.Timestamp" ->
          instants(ChronoUnit.MILLIS);
      case "timestamp-micros", "local-timestamp-micros", "io.debezium.time.MicroTimestamp" ->
          instants(ChronoUnit.MICROS);
      case "timestamp-nanos", "local-timestamp-nanos", "io.debezium.time.NanoTimestamp" ->
          instants(ChronoUnit.NANOS);
      default -> null;
    };
  }

  private static LongFunction<String> instants(ChronoUnit unit) {
    return orDigits(count -> Instant.EPOCH.plus(count, unit).toString());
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

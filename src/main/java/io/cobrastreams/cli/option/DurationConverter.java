package io.cobrastreams.cli.option;

import io.cobrastreams.feature.time.Spans;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time with its unit. A bare number is refused: Kafka users would mean milliseconds. */
public final class DurationConverter implements ITypeConverter<Duration> {
  private static final Pattern TIME =
      Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?(ms|s|m|min|h|d|w|mo)");

  @Override
  public Duration convert(String text) {
    if (text.strip().equals("0")) {
      return Duration.ZERO;
    }
    Matcher time = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!time.matches()) {
      throw new TypeConversionException(
          "'" + text + "' is not a time such as 500ms, 30s, 5m, 2h, 7d or 1mo");
    }
    Duration unit =
        switch (time.group(2)) {
          case "ms" -> Duration.ofMillis(1);
          case "s" -> Duration.ofSeconds(1);
          case "h" -> Duration.ofHours(1);
          case "d" -> Duration.ofDays(1);
          case "w" -> Duration.ofDays(7);
          case "mo" -> Duration.ofMillis(Spans.MONTH);
          default -> Duration.ofMinutes(1);
        };
    return Duration.ofMillis(
        new BigDecimal(time.group(1)).multiply(BigDecimal.valueOf(unit.toMillis())).longValue());
  }
}

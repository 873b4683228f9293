package io.cobrastreams.format.json;

import io.cobrastreams.format.wire.ByteWriter;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.model.Quantiles;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Stream;

/** Writes a forecast as JSON, from which its other forms are made. */
public final class JsonForecasts {
  private JsonForecasts() {}

  public static byte[] write(Forecast forecast) {
    ByteWriter out = new ByteWriter();
    DateTimeFormatter times = timesOf(forecast);
    out.ascii("{\"entity\":").raw(entity(forecast.entity()));
    out.ascii(",\"origin\":").jsonString(times.format(forecast.origin()));
    out.ascii(",\"model\":").jsonString(forecast.model()).ascii(",\"steps\":[");
    String before = "";
    for (Forecast.Step step : forecast.steps()) {
      out.ascii(before).ascii("{\"time\":").jsonString(times.format(step.time())).ascii(",");
      writeOutcome(step.outcome(), out);
      before = ",";
    }
    writeOutcome(forecast.total(), out.ascii("],\"total\":{"));
    out.ascii(",\"warnings\":[");
    before = "";
    for (String warning : forecast.warnings()) {
      out.ascii(before).jsonString(warning);
      before = ",";
    }
    return out.ascii("]}").take();
  }

  /** Returns the object that names an entity. */
  public static byte[] entity(Map<String, String> cells) {
    ByteWriter out = new ByteWriter();
    String before = "";
    out.ascii("{");
    for (Map.Entry<String, String> cell : cells.entrySet()) {
      out.ascii(before).jsonString(cell.getKey()).ascii(":").jsonString(cell.getValue());
      before = ",";
    }
    return out.ascii("}").take();
  }

  /** Returns how a forecast's times are written: as plain dates if all are at midnight. */
  public static DateTimeFormatter timesOf(Forecast forecast) {
    return Stream.concat(
                Stream.of(forecast.origin()), forecast.steps().stream().map(Forecast.Step::time))
            .allMatch(time -> time.toLocalTime().equals(LocalTime.MIDNIGHT))
        ? DateTimeFormatter.ISO_LOCAL_DATE
        : DateTimeFormatter.ISO_OFFSET_DATE_TIME;
  }

  /** Adds the field to an open object, unless there are none. */
  static void writeQuantiles(SortedMap<Double, Double> quantiles, ByteWriter out) {
    if (quantiles.isEmpty()) {
      return;
    }
    String before = ",\"quantiles\":{";
    for (Map.Entry<Double, Double> each : quantiles.entrySet()) {
      out.ascii(before)
          .jsonString(Quantiles.name(each.getKey()))
          .ascii(":")
          .jsonDouble(each.getValue());
      before = ",";
    }
    out.ascii("}");
  }

  private static void writeOutcome(Forecast.Outcome outcome, ByteWriter out) {
    out.ascii("\"prediction\":").jsonDouble(outcome.prediction());
    out.ascii(",\"lower\":").jsonDouble(outcome.lower());
    out.ascii(",\"upper\":").jsonDouble(outcome.upper());
    writeQuantiles(outcome.quantiles(), out);
    out.ascii("}");
  }
}

package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Hourly readings of four meters, each with a level that wanders. A row depends on its place. */
public final class Readings {
  public static final int METERS = 4;
  public static final Instant START = Instant.parse("2024-03-01T00:00:00Z");

  private Readings() {}

  /** Returns settings that fit in a moment, for labels that come an hour late. */
  public static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("load")
        .time("at")
        .entity("meter")
        .labelDelay(Duration.ofHours(1))
        .machines(List.of("ridge", "last-label"));
  }

  /** Returns a model of the first 60 hours. */
  public static CobraModel model() {
    return new Trainer(settings().build()).train(hours(0, 60));
  }

  /** Returns every meter's rows from one hour until another, in the order of time. */
  public static List<Row> hours(int from, int until) {
    List<Row> rows = new ArrayList<>();
    for (int hour = from; hour < until; hour++) {
      for (int meter = 0; meter < METERS; meter++) {
        rows.add(row(meter, hour));
      }
    }
    return rows;
  }

  public static Row row(int meter, int hour) {
    double noise = new SplittableRandom(1000L * hour + meter).nextDouble();
    return row(meter, hour, 10 * meter + 5 * Math.sin(hour / 9.0 + meter) + hour % 3 + noise);
  }

  public static Row row(int meter, int hour, double load) {
    return Row.builder()
        .text("at", START.plus(Duration.ofHours(hour)).toString())
        .text("meter", "m" + meter)
        .number("heat", hour % 3)
        .number("load", load)
        .build();
  }

  /** Returns the HTTP request that asks a pipeline's server to score a reading. */
  public static HttpRequest inferRequest(URI server, String pipeline, Row row) {
    List<String> tensors =
        Stream.of("at", "meter", "heat")
            .map(
                name ->
                    "{'name':'%s','shape':[1],'datatype':'BYTES','data':['%s']}"
                        .formatted(name, row.text(row.indexOf(name))))
            .toList();
    return HttpRequest.newBuilder(server.resolve("/v2/models/" + pipeline + "/infer"))
        .POST(BodyPublishers.ofString(("{'inputs':" + tensors + "}").replace('\'', '"')))
        .build();
  }
}

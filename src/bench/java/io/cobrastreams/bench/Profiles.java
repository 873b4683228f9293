package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.model.Prediction;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Hourly loads of meters that each have a day and a week of their own, and the same noise. A load
 * follows from its meter and hour alone, so any prediction can be checked without keeping labels.
 */
final class Profiles {
  static final int WEEK = 7 * 24;

  private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");

  private Profiles() {}

  static String name(int meter) {
    return "m" + (10_000_000 + meter);
  }

  static String time(int hour) {
    return START.plusSeconds(3600L * hour).toString();
  }

  static double load(int meter, int hour) {
    SplittableRandom own = draws(meter, 0);
    double angle = 2 * Math.PI * hour / 24;
    double level = own.nextDouble(40, 60);
    double day =
        own.nextDouble(4, 8) * Math.sin(angle + own.nextDouble(2 * Math.PI))
            + own.nextDouble(1, 3) * Math.sin(2 * angle + own.nextDouble(2 * Math.PI));
    double weekday = draws(meter, -1 - hour / 24 % 7).nextDouble(-5, 5);
    double noise = draws(meter, 1 + hour).nextGaussian();
    return Math.rint(100 * (level + day + weekday + noise)) / 100;
  }

  static byte[] record(int meter, int hour) {
    return (cells(meter, hour) + "}").getBytes(UTF_8);
  }

  static byte[] labelled(int meter, int hour) {
    return (cells(meter, hour) + ",\"load\":" + load(meter, hour) + "}").getBytes(UTF_8);
  }

  /** Has meters scored, and fails unless each prediction knew the label of the hour before. */
  static List<Prediction> predict(Lane lane, int[] meters, int hour) throws Exception {
    List<Prediction> predictions =
        lane.predict(Arrays.stream(meters).mapToObj(meter -> record(meter, hour)).toList());
    for (int i = 0; i < meters.length; i++) {
      requireHistory(predictions.get(i), meters[i], hour);
    }
    return predictions;
  }

  private static void requireHistory(Prediction prediction, int meter, int hour) {
    int last = prediction.machines().indexOf("last-label");
    Checks.require(
        last >= 0 && Math.abs(prediction.output(last) - load(meter, hour - 1)) < 1e-3,
        "The last label of %s at %s is %s, but its prediction is %s"
            .formatted(name(meter), time(hour), load(meter, hour - 1), prediction));
  }

  private static String cells(int meter, int hour) {
    return "{\"at\":\"" + time(hour) + "\",\"meter\":\"" + name(meter) + "\"";
  }

  private static SplittableRandom draws(int meter, int purpose) {
    return new SplittableRandom(((long) meter << 32) + purpose);
  }
}

package io.cobrastreams.activity;

import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Measures one record against the past of one of its keys. It reads only what is asked for. */
final class KeyPast {
  /** Stands in for the time since what has never happened: ten years, in seconds. */
  static final double NEVER = StrictMath.log1p(3e8);

  private static final int FAST = 4;
  private static final int SLOW = 16;
  private static final double FURTHEST = 30;

  private final EntityTime record;
  private final Supplier<RecentRecords> recordsSource;
  private final IntFunction<KeyLabels> labelsSource;
  private @Nullable RecentRecords records;
  private @Nullable KeyLabels labels;
  private @Nullable KeyLabels newestLabels;

  KeyPast(EntityTime record, Supplier<RecentRecords> records, IntFunction<KeyLabels> labels) {
    this.record = record;
    recordsSource = records;
    labelsSource = labels;
  }

  /** Takes the hash of what the signal is about. What cannot be told comes out as 0. */
  double measure(Signal signal, int about) {
    double value =
        signal.measure().isOfColumn() ? ofColumn(signal, about) : ofRecords(signal, about);
    return Double.isFinite(value) ? value : 0;
  }

  private double ofRecords(Signal signal, int partner) {
    int back = (int) signal.span() - 1;
    return switch (signal.measure()) {
      case RECORDS -> StrictMath.log1p(records().countFrom(record.time() - signal.span()));
      case SINCE -> back < records().count() ? since(records().time(back)) : NEVER;
      case GAP_BEFORE ->
          records().count() < 2 ? NEVER : logSeconds(records().time(0) - records().time(1));
      case MEETINGS -> StrictMath.log1p((double) meetings(partner).count());
      case SINCE_MEETING ->
          meetings(partner)
              .mapToDouble(each -> since(records().time(each)))
              .findFirst()
              .orElse(NEVER);
      case PARTNER_RATE ->
          labels().withPartner(signal.target(), partner, record.numbers().key(partner));
      case LABELS -> StrictMath.log1p(labels().count());
      case RATE -> labels().fading(signal.target(), signal.span());
      case RECENT_RATE -> labels().meanAfter(signal.target(), record.upTo() - signal.span());
      case SINCE_CLASS ->
          labels().newestOf(signal.target()).stream()
              .mapToDouble(this::since)
              .findAny()
              .orElse(NEVER);
      default -> throw new IllegalArgumentException(signal.measure() + " is of a column");
    };
  }

  private double ofColumn(Signal signal, int column) {
    double now = record.numbers().get(column);
    if (signal.measure() == Measure.CHANGE_IN_DELAY) {
      return now - newestLabels().newest(column);
    }
    double[] past = records().values(column);
    return switch (signal.measure()) {
      case SUM -> signedLog(sum(past, records().countFrom(record.time() - signal.span())));
      case CHANGE -> past.length == 0 ? 0 : now - past[0];
      case LEVEL -> past.length == 0 ? now : level(past, signal.span());
      case OFF_LEVEL -> now - level(past, signal.span());
      case TREND -> level(past, FAST) - level(past, SLOW);
      case RATIO -> signedLog(now) - signedLog(level(past, RecentRecords.READ));
      case DEVIATION -> deviation(now, past);
      default -> throw new IllegalArgumentException(signal.measure() + " is of no column");
    };
  }

  private IntStream meetings(int partner) {
    long own = record.numbers().key(partner);
    return IntStream.range(0, records().count())
        .filter(back -> records().key(back, partner) == own);
  }

  private static double sum(double[] past, int count) {
    double sum = 0;
    for (int back = 0; back < count; back++) {
      sum += Double.isNaN(past[back]) ? 0 : past[back];
    }
    return sum;
  }

  private static double level(double[] past, long span) {
    double keep = span / (span + 1.0);
    double weight = 1;
    double sum = 0;
    double weights = 0;
    for (double value : past) {
      if (!Double.isNaN(value)) {
        sum += weight * value;
        weights += weight;
        weight *= keep;
      }
    }
    return sum / weights;
  }

  private static double deviation(double now, double[] past) {
    double usual = level(past, RecentRecords.READ);
    double squares = 0;
    int count = 0;
    for (double value : past) {
      if (!Double.isNaN(value)) {
        squares += (value - usual) * (value - usual);
        count++;
      }
    }
    double size = (now - usual) / Math.sqrt(squares / count);
    return count < 3 ? 0 : Math.max(-FURTHEST, Math.min(FURTHEST, size));
  }

  private static double signedLog(double value) {
    return Math.copySign(StrictMath.log1p(Math.abs(value)), value);
  }

  private double since(long time) {
    return logSeconds(record.time() - time);
  }

  static double logSeconds(long millis) {
    return StrictMath.log1p(millis / 1000.0);
  }

  private RecentRecords records() {
    if (records == null) {
      records = recordsSource.get();
    }
    return records;
  }

  private KeyLabels labels() {
    if (labels == null) {
      labels = labelsSource.apply(KeyLabels.READ);
    }
    return labels;
  }

  /** Reads further back only if the newest are all wild. */
  private KeyLabels newestLabels() {
    if (newestLabels == null) {
      newestLabels = labelsSource.apply(1);
    }
    return newestLabels.count() > 0 ? newestLabels : labels();
  }
}

package io.cobrastreams.history;

import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The calendar and history features of a record. Fits, files, topics and HTTP all get them here,
 * and they are a pure function of the labels that the record may use. Stored models were fitted on
 * them, so once released they must never change.
 */
public final class HistoryFeatures {
  /** The entity's newest known label; the mean, if several share its time. */
  public static final String LAST = "last label";

  private static final int LABELS_IN_THE_VOLATILITY = 16;
  private static final Map<Season, List<String>> SLOTS =
      Arrays.stream(Season.values())
          .collect(Collectors.toMap(season -> season, HistoryFeatures::slotNames));

  /** Stands in for the age of a label that is not there: a century, in seconds. */
  private static final double NEVER = 3e9;

  private final TimeSpec timeline;
  private final Seasonality seasonality;
  private final EntitySample sample;
  private final ZoneRules zone;
  private final List<String> names = new ArrayList<>();
  private final List<Integer> levels = new ArrayList<>();

  /** Plans the features, with means of all entities. */
  public HistoryFeatures(TimeSpec timeline, Seasonality seasonality) {
    this(timeline, seasonality, EntitySample.whole(timeline));
  }

  /** Plans the features, with means of a sample of the entities. */
  public HistoryFeatures(TimeSpec timeline, Seasonality seasonality, EntitySample sample) {
    this.sample = sample;
    this.timeline = timeline;
    this.seasonality = seasonality;
    zone = timeline.zone().getRules();
    FeatureSink namer =
        new FeatureSink() {
          @Override
          public void level(String name, double value) {
            levels.add(names.size());
            names.add(name);
          }

          @Override
          public void other(String name, double value) {
            names.add(name);
          }
        };
    compute(new GlobalMeans(sample.grain(), 0), null, "", 0, namer);
  }

  /** Returns the name of the label at a record's place in the latest period that is known. */
  public static String sameSlot(Season season) {
    return "same slot last " + season;
  }

  public TimeSpec timeline() {
    return timeline;
  }

  public Seasonality seasonality() {
    return seasonality;
  }

  public EntitySample sample() {
    return sample;
  }

  /** Returns each feature's name in plain words. The parts of one thing share a name. */
  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  /** Returns the places of the features that rise by c if all labels do. */
  public int[] levels() {
    return levels.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Returns an empty history from which these features can be read. */
  public History newHistory(int rowsKept) {
    return new History(timeline, sample, rowsKept);
  }

  /** Returns the features that a history gives, which may go on changing. */
  public FeatureSource from(History history) {
    return from(history, history);
  }

  /** Returns the features that one history's means and another's labels give. */
  public FeatureSource from(History sampled, History all) {
    return (entity, time, vector, offset) ->
        write(sampled.means(), all.series(entity), entity, time, vector, offset);
  }

  /** Returns the features of one entity's records: from its labels, and a history's means. */
  public FeatureSource from(History sampled, Series own) {
    return from(sampled.means(), own);
  }

  FeatureSource from(GlobalMeans means, Series own) {
    return (entity, time, vector, offset) -> write(means, own, entity, time, vector, offset);
  }

  private boolean write(
      GlobalMeans means,
      @Nullable Series own,
      String entity,
      long time,
      double[] vector,
      int offset) {
    return compute(
        means,
        own,
        entity,
        time,
        new FeatureSink() {
          private int next = offset;

          @Override
          public void level(String name, double value) {
            vector[next++] = value;
          }

          @Override
          public void other(String name, double value) {
            vector[next++] = value;
          }
        });
  }

  private boolean compute(
      GlobalMeans means, @Nullable Series own, String entity, long time, FeatureSink out) {
    long upTo = time - timeline.delayMillis();
    GlobalMeans.Means all = seasonality.round() > 0 ? means.means(upTo, seasonality.round()) : null;
    double typical = seasonality.labels().typical();
    CalendarFeatures.write(time, zone, seasonality, out);
    // Rows that name no entity have nothing to do with each other.
    Series series =
        own == null || (entity.isEmpty() && seasonality.round() > 0) ? new Series() : own;
    synchronized (series) {
      KnownLabels known = new KnownLabels(series, upTo, seasonality);
      double last = known(known.asOf(upTo), all == null ? typical : near(all.newest(), typical));
      if (all != null) {
        writeGlobalMeans(all, last, out);
      }
      writeRecent(known, time, last, out);
      writeMeans(known, last, out);
      writeSlots(known, time, last, out);
      return known.count() > 0;
    }
  }

  private void writeGlobalMeans(GlobalMeans.Means all, double last, FeatureSink out) {
    double newest = near(all.newest(), Double.NaN);
    out.level("all entities' last labels", known(newest, last));
    out.level("all entities' mean", near(all.slow(), last));
    out.other("all entities' last change", known(newest - near(all.previous(), Double.NaN), 0));
  }

  /** Sums cannot pass over a wild label, so a mean that one has spoilt is not used. */
  private double near(double mean, double fallback) {
    return seasonality.labels().isNear(mean) ? mean : fallback;
  }

  private static void writeRecent(KnownLabels known, long time, double last, FeatureSink out) {
    boolean any = known.count() > 0;
    double previous = any ? known(known.asOf(known.newestTime() - 1), last) : last;
    out.level(LAST, last);
    out.other("last change", last - previous);
    double age = any ? (double) (time - known.newestTime()) / 1000 : NEVER;
    out.other("age of the last label", StrictMath.log1p(age));
    int moves = Math.min(LABELS_IN_THE_VOLATILITY, known.count() - 1);
    double moved = 0;
    for (int back = 0; back < moves; back++) {
      moved += Math.abs(known.back(back) - known.back(back + 1));
    }
    out.other("volatility", moved / Math.max(1, moves));
  }

  private static void writeMeans(KnownLabels known, double last, FeatureSink out) {
    double[] means = known.fadingMeans();
    for (int mean = 0; mean < means.length; mean++) {
      out.level(FadingMeans.NAMES.get(mean), known(means[mean], last));
    }
  }

  private void writeSlots(KnownLabels known, long time, double last, FeatureSink out) {
    double fallback = last;
    for (Season season : seasonality.seasons()) {
      Slot slot =
          known.count() == 0
              ? Slot.unknown(fallback)
              : Slot.of(known, time, season, seasonality.cadence(), zone, fallback);
      Iterator<String> name = Objects.requireNonNull(SLOTS.get(season)).iterator();
      out.level(name.next(), slot.latest());
      out.level(name.next(), slot.mean());
      out.level(name.next(), slot.median());
      out.level(name.next(), last + slot.step());
      out.level(name.next(), last * slot.ratio());
      out.other(name.next(), slot.lastStep());
      out.other(name.next(), last + slot.step() - slot.mean());
      fallback = slot.latest();
    }
  }

  private static List<String> slotNames(Season season) {
    String slot = "this slot of the " + season;
    return List.of(
        sameSlot(season),
        "mean at " + slot,
        "median at " + slot,
        "last label plus the usual step to " + slot,
        "last label times the usual step to " + slot,
        "step to the " + sameSlot(season),
        "last label against its slot of the " + season);
  }

  private static double known(double value, double fallback) {
    return Double.isNaN(value) ? fallback : value;
  }
}

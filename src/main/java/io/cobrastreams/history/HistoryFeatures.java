package io.cobrastreams.history;

import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The calendar and history features of a record. Fits, files, topics and HTTP all get them here,
 * and they are a pure function of the labels that the record may use. Stored models were fitted on
 * them, so once released they must never change, and new ones go after them.
 */
public final class HistoryFeatures {
  /** The entity's newest known label; the mean, if several share its time. */
  public static final String LAST = "last label";

  /** The forecast of exponential smoothing, which is the entity's recent level in this slot. */
  public static final String SMOOTHED = "smoothed forecast";

  /** How far that forecast has recently missed. */
  public static final String SPREAD = "recent spread";

  public static final String THETA = "theta forecast";

  /** The logarithm of 1 plus the seconds from the newest known label to the record. */
  public static final String AGE = "age of the last label";

  private static final int LABELS_IN_THE_VOLATILITY = 16;
  private static final Map<Season, List<String>> SLOTS =
      Arrays.stream(Season.values())
          .collect(Collectors.toMap(season -> season, HistoryFeatures::slotNames));

  /** Stands in for the age of a label that is not there: a century, in seconds. */
  private static final double NO_AGE = StrictMath.log1p(3e9);

  private final TimeSpec timeline;
  private final Seasonality seasonality;
  private final EntitySample sample;
  private final Dates dates;
  private final List<ColumnFeatures> columns;
  private final int agePlace;
  private final List<Integer> muted;
  private final @Nullable Outlook outlook;
  private final List<String> names = new ArrayList<>();
  private final List<Integer> levels = new ArrayList<>();

  private final List<Integer> differences = new ArrayList<>();

  /** Plans the features of format 2, with means of all entities. */
  public HistoryFeatures(TimeSpec timeline, Seasonality seasonality) {
    this(timeline, seasonality, EntitySample.whole(timeline), Dates.NONE, null);
  }

  /**
   * Plans the features, with means of a sample of the entities.
   *
   * @param outlook null for no {@link ForecastFeatures}
   */
  public HistoryFeatures(
      TimeSpec timeline,
      Seasonality seasonality,
      EntitySample sample,
      Dates dates,
      @Nullable Outlook outlook) {
    this(timeline, seasonality, sample, dates, outlook, List.of());
  }

  private HistoryFeatures(
      TimeSpec timeline,
      Seasonality seasonality,
      EntitySample sample,
      Dates dates,
      @Nullable Outlook outlook,
      List<Integer> muted) {
    this.muted = muted;
    this.sample = sample;
    this.timeline = timeline;
    this.seasonality = seasonality;
    this.dates = dates;
    this.outlook = outlook;
    columns =
        outlook == null ? List.of() : outlook.columns().stream().map(ColumnFeatures::new).toList();
    FeatureSink namer =
        new FeatureSink() {
          @Override
          public void level(String name, double value) {
            levels.add(names.size());
            names.add(name);
          }

          @Override
          public void difference(String name, double value) {
            differences.add(names.size());
            names.add(name);
          }

          @Override
          public void other(String name, double value) {
            names.add(name);
          }
        };
    compute(new GlobalMeans(sample, 0), null, new EntityTime("", 0, 0, -1, RowNumbers.NONE), namer);
    agePlace = names.indexOf(AGE);
  }

  /** Returns the same features for a model that keeps less of each row. */
  public HistoryFeatures keeping(Keeping less) {
    return new HistoryFeatures(timeline.keeping(less), seasonality, sample, dates, outlook, muted);
  }

  /** Returns the same features, of which those at some places are always 0. */
  public HistoryFeatures muting(List<Integer> places) {
    return new HistoryFeatures(timeline, seasonality, sample, dates, outlook, List.copyOf(places));
  }

  public List<Integer> muted() {
    return muted;
  }

  /** Tells whether a value of {@link #AGE} is that of a label, and does not stand in for none. */
  public static boolean hasAge(double age) {
    return age != NO_AGE;
  }

  /** Returns the milliseconds from the newest known label to a record, or -1 if none was known. */
  public long leadIn(double[] vector, int offset) {
    double age = vector[offset + agePlace];
    return hasAge(age) ? Math.round(1000 * StrictMath.expm1(age)) : -1;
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

  public Dates dates() {
    return dates;
  }

  public @Nullable Outlook outlook() {
    return outlook;
  }

  /** Returns a season's length. Format 2 took every year for 52 weeks. */
  long period(Season season) {
    return timeline.conventions().released() ? season.millis : seasonality.period(season);
  }

  /** Returns each feature's name in plain words. The parts of one thing share a name. */
  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  /** Returns the places of the features that rise by c if all labels do. */
  public int[] levels() {
    return levels.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Returns the places of the other features that are in the label's units. */
  public int[] differences() {
    return differences.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Returns the places of the features that come from other entities' labels. */
  public int[] ofAllEntities() {
    return IntStream.range(0, names.size())
        .filter(place -> names.get(place).startsWith("all entities"))
        .toArray();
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
    return (record, vector, offset) ->
        write(sampled.means(), all.series(record.entity()), record, vector, offset);
  }

  /** Returns the features of one entity's records: from its labels, and a history's means. */
  public FeatureSource from(History sampled, Series own) {
    return from(sampled.means(), own);
  }

  FeatureSource from(GlobalMeans means, Series own) {
    return (record, vector, offset) -> write(means, own, record, vector, offset);
  }

  private boolean write(
      GlobalMeans means, @Nullable Series own, EntityTime record, double[] vector, int offset) {
    boolean hadLabels =
        compute(
            means,
            own,
            record,
            new FeatureSink() {
              private int next = offset;

              @Override
              public void level(String name, double value) {
                vector[next++] = value;
              }

              @Override
              public void difference(String name, double value) {
                vector[next++] = value;
              }

              @Override
              public void other(String name, double value) {
                vector[next++] = value;
              }
            });
    muted.forEach(place -> vector[offset + place] = 0);
    return hadLabels;
  }

  private boolean compute(
      GlobalMeans means, @Nullable Series own, EntityTime record, FeatureSink out) {
    long upTo = record.upTo();
    long local = record.time() + record.offset();
    GlobalMeans.Means all = seasonality.round() > 0 ? means.means(upTo, seasonality.round()) : null;
    double typical = seasonality.labels().typical();
    CalendarFeatures.write(local, seasonality, out);
    // Rows that name no entity have nothing to do with each other.
    Series series =
        own == null || (record.entity().isEmpty() && seasonality.round() > 0) ? new Series() : own;
    synchronized (series) {
      KnownLabels known = KnownLabels.of(filled(series, means, upTo), upTo, this);
      double last = known(known.asOf(upTo), all == null ? typical : near(all.newest(), typical));
      if (all != null) {
        writeGlobalMeans(all, last, out);
      }
      writeRecent(known, record.time(), last, out);
      writeMeans(known, last, out);
      writeSlots(known, record, last, out);
      CalendarFeatures.writeDates(local, dates, out);
      if (outlook != null) {
        new ForecastFeatures(this, outlook, known, record, last, out).write();
        columns.forEach(column -> column.write(this, known, record, out));
      }
      return known.count() > 0;
    }
  }

  /** Returns an entity's newest label, which may be one of a step that has no row. */
  public Optional<Observation> origin(History sampled, String entity, Series own) {
    synchronized (own) {
      Series series = filled(own, sampled.means(), AbsentSteps.END_OF_TIME);
      return series.size() == 0
          ? Optional.empty()
          : Optional.of(series.at(entity, series.size() - 1));
    }
  }

  /** Returns some rows with those of absent steps until a time, if such steps have a label. */
  public LabelScan withAbsentSteps(LabelScan labels, long until) {
    return absentSteps().map(rule -> rule.filled(labels, until)).orElse(labels);
  }

  private Series filled(Series own, GlobalMeans means, long upTo) {
    return absentSteps()
        .map(
            rule ->
                rule.filled(
                    own, upTo, means.newestUpTo(upTo, AbsentSteps.LONG_PAUSE * rule.step())))
        .orElse(own);
  }

  private Optional<AbsentSteps> absentSteps() {
    return Optional.ofNullable(outlook)
        .map(Outlook::defaultLabel)
        .map(label -> new AbsentSteps(timeline, seasonality.cadence(), label));
  }

  private void writeGlobalMeans(GlobalMeans.Means all, double last, FeatureSink out) {
    double newest = near(all.newest(), Double.NaN);
    out.level("all entities' last labels", known(newest, last));
    out.level("all entities' mean", near(all.slow(), last));
    out.difference(
        "all entities' last change", known(newest - near(all.previous(), Double.NaN), 0));
  }

  /** Sums cannot pass over a wild label, so a mean that one has spoilt is not used. */
  private double near(double mean, double fallback) {
    return seasonality.labels().isNear(mean) ? mean : fallback;
  }

  private static void writeRecent(KnownLabels known, long time, double last, FeatureSink out) {
    boolean any = known.count() > 0;
    double previous = any ? known(known.asOf(known.newestTime() - 1), last) : last;
    out.level(LAST, last);
    out.difference("last change", last - previous);
    out.other(AGE, any ? StrictMath.log1p((double) (time - known.newestTime()) / 1000) : NO_AGE);
    int moves = Math.min(LABELS_IN_THE_VOLATILITY, known.count() - 1);
    double moved = 0;
    for (int back = 0; back < moves; back++) {
      moved += Math.abs(known.back(back) - known.back(back + 1));
    }
    out.difference("volatility", moved / Math.max(1, moves));
  }

  private static void writeMeans(KnownLabels known, double last, FeatureSink out) {
    double[] means = known.fadingMeans();
    for (int mean = 0; mean < means.length; mean++) {
      out.level(FadingMeans.NAMES.get(mean), known(means[mean], last));
    }
  }

  private void writeSlots(KnownLabels known, EntityTime record, double last, FeatureSink out) {
    double fallback = last;
    for (Season season : seasonality.seasons()) {
      Slot slot =
          known.count() == 0
              ? Slot.unknown(fallback)
              : Slot.of(known, record, season, this, fallback);
      Iterator<String> name = Objects.requireNonNull(SLOTS.get(season)).iterator();
      out.level(name.next(), slot.latest());
      out.level(name.next(), slot.mean());
      out.level(name.next(), slot.median());
      out.level(name.next(), last + slot.step());
      out.level(name.next(), last * slot.ratio());
      out.difference(name.next(), slot.lastStep());
      out.difference(name.next(), last + slot.step() - slot.mean());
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

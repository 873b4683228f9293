package io.cobrastreams.topology.history;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.SeriesSource;
import io.cobrastreams.model.HistorySpec;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A record's way through the partitions of its entity and its further keys. In each it is counted
 * as activity and gathers the features that lie there; in the last it is scored. The entity comes
 * first, so that its records keep the order in which they were sent.
 */
public final class Tour implements FeatureSource {
  private final PartitionedFeatures features;
  private final Activity activity;
  private final Row row;
  private final EntityTime record;
  private final int model;
  private final int firstOfActivity;
  private final double[] gathered;

  /** The partition of the entity's labels and then of each key's series; -1 once it is visited. */
  private final int[] stops;

  private boolean hadLabels;
  private boolean begun;

  /**
   * Plans the tour of a row, or takes it up again.
   *
   * @param carried what {@link #toBytes} gave. If that was under another model, it starts anew.
   */
  public Tour(PartitionedFeatures features, String version, Row row, byte[] carried) {
    this.features = features;
    this.row = row;
    model = version.hashCode();
    HistorySpec spec = features.spec();
    activity = spec.activity();
    record = spec.timeline().place(row);
    firstOfActivity = spec.features().names().size();
    gathered = new double[firstOfActivity + activity.signals().size()];
    stops = new int[1 + activity.keys().size()];
    ByteBuffer in = ByteBuffer.wrap(carried);
    while (in.hasRemaining()
        && (in.getInt(in.position()) != bytes()
            || in.getInt(in.position() + Integer.BYTES) != model)) {
      in.position(in.position() + in.getInt(in.position()));
    }
    if (in.hasRemaining()) {
      begun = true;
      in.position(in.position() + 2 * Integer.BYTES);
      hadLabels = in.get() == 1;
      Arrays.setAll(stops, unused -> in.getInt());
      in.asDoubleBuffer().get(gathered);
    } else {
      stops[0] = record.entity().isEmpty() ? -1 : features.partitionOf(record.entity());
      for (int key = 0; key < activity.keys().size(); key++) {
        stops[1 + key] =
            activity.keys().get(key).seriesOf(record).map(features::partitionOf).orElse(-1);
      }
    }
  }

  /** Returns the partition that is to be visited next, or -1 if the record can be scored. */
  public int next() {
    for (int stop : stops) {
      if (stop >= 0) {
        return stop;
      }
    }
    return -1;
  }

  /** Does all that is to be done in a partition. */
  public void visit(int number, HistoryPartition partition, long now) {
    begun = true;
    SeriesSource series = features.seriesIn(partition);
    if (stops[0] == number) {
      hadLabels = features.ofLabels(series).write(record, gathered, 0);
      stops[0] = -1;
    }
    Observation seen = null;
    for (int place = 0; place < activity.keys().size(); place++) {
      if (stops[1 + place] == number) {
        Activity.Key key = activity.keys().get(place);
        key.write(record, Activity.Sources.of(series), gathered, firstOfActivity);
        seen = seen == null ? features.spec().timeline().unlabelled(row) : seen;

        partition.note(
            features.reading(),
            seen.of(SeriesNames.unlabelled(key.seriesOf(record).orElseThrow())),
            now);
        stops[1 + place] = -1;
      }
    }
  }

  /** Writes what was gathered. What has no series needed no partition, and is worked out now. */
  @Override
  public boolean write(EntityTime same, double[] vector, int offset) {
    SeriesSource none = (name, upTo) -> new Series();
    System.arraycopy(gathered, 0, vector, offset, gathered.length);
    for (Activity.Key key : activity.keys()) {
      if (key.seriesOf(record).isEmpty()) {
        key.write(record, Activity.Sources.of(none), vector, offset + firstOfActivity);
      }
    }
    return record.entity().isEmpty()
        ? features.ofLabels(none).write(record, vector, offset)
        : hadLabels;
  }

  /**
   * Writes what a record has gathered for the champion and the challenger. Each tour that has begun
   * has its length, the model's hash, whether there were labels, the stops and the features.
   */
  public static byte[] toBytes(@Nullable Tour champion, @Nullable Tour challenger) {
    List<Tour> begun =
        Stream.of(champion, challenger).filter(tour -> tour != null && tour.begun).toList();
    ByteBuffer out = ByteBuffer.allocate(begun.stream().mapToInt(Tour::bytes).sum());
    for (Tour tour : begun) {
      out.putInt(tour.bytes()).putInt(tour.model).put((byte) (tour.hadLabels ? 1 : 0));
      for (int stop : tour.stops) {
        out.putInt(stop);
      }
      for (double feature : tour.gathered) {
        out.putDouble(feature);
      }
    }
    return out.array();
  }

  private int bytes() {
    return 1 + Integer.BYTES * (2 + stops.length) + Double.BYTES * gathered.length;
  }
}

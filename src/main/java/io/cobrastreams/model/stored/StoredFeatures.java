package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredAge;
import io.cobrastreams.avro.StoredCategorical;
import io.cobrastreams.avro.StoredDates;
import io.cobrastreams.avro.StoredNumeric;
import io.cobrastreams.avro.StoredQuantity;
import io.cobrastreams.avro.StoredText;
import io.cobrastreams.feature.schema.CategoryFeature;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.feature.schema.QuantityFeature;
import io.cobrastreams.feature.schema.TextFeature;
import io.cobrastreams.feature.schema.TimeFeature;
import io.cobrastreams.feature.time.Cycle;
import io.cobrastreams.feature.time.TimeFormat;
import java.time.ZoneId;
import java.util.List;

/** Maps each kind of feature to its Avro record and back. */
public final class StoredFeatures {
  private StoredFeatures() {}

  public static Object store(Feature feature) {
    if (feature instanceof NumberFeature f) {
      return storeNumbers(f);
    }
    if (feature instanceof QuantityFeature f) {
      return new StoredQuantity(
          f.name(),
          f.decimalComma(),
          f.units(),
          f.parts().stream().map(StoredFeatures::storeNumbers).toList());
    }
    if (feature instanceof TimeFeature f) {
      return storeTimes(f);
    }
    if (feature instanceof TextFeature f) {
      return new StoredText(f.name(), f.gapShare(), f.marksGaps());
    }
    CategoryFeature f = (CategoryFeature) feature;
    CategoryFeature.Traits traits = f.traits();
    return new StoredCategorical(
        f.name(),
        f.levels(),
        f.shares(),
        traits.matching().name(),
        traits.marksGaps(),
        traits.keys(),
        traits.open());
  }

  private static StoredNumeric storeNumbers(NumberFeature f) {
    return new StoredNumeric(
        f.name(),
        f.median(),
        f.min(),
        f.max(),
        f.gaps(),
        f.gapWords(),
        f.edges(),
        f.shares(),
        f.wildValues(),
        f.marksGaps(),
        f.yesNo());
  }

  private static StoredDates storeTimes(TimeFeature f) {
    TimeFeature.Age age = f.age();
    return new StoredDates(
        f.name(),
        f.format().name(),
        f.zone().getId(),
        f.first(),
        f.median(),
        f.last(),
        f.cycles().stream().map(Cycle::name).toList(),
        f.gapWords(),
        f.gapShare(),
        f.marksGaps(),
        age == null ? null : new StoredAge(age.clock(), age.format().name(), age.median()));
  }

  public static Feature restore(Object stored) {
    if (stored instanceof StoredNumeric f) {
      return numbers(f);
    }
    if (stored instanceof StoredQuantity f) {
      return new QuantityFeature(
          f.getName(),
          f.getDecimalComma(),
          List.copyOf(f.getUnits()),
          f.getParts().stream().map(StoredFeatures::numbers).toList());
    }
    if (stored instanceof StoredDates f) {
      return times(f);
    }
    if (stored instanceof StoredText f) {
      return new TextFeature(f.getName(), f.getGapShare(), f.getMarksGaps());
    }
    StoredCategorical f = (StoredCategorical) stored;
    return new CategoryFeature(
        f.getName(),
        f.getLevels(),
        f.getShares(),
        new CategoryFeature.Traits(
            Matching.valueOf(f.getMatching()), f.getMarksGaps(), f.getKeys(), f.getOpen()));
  }

  private static NumberFeature numbers(StoredNumeric f) {
    return new NumberFeature(
        f.getName(),
        f.getMedian(),
        f.getMin(),
        f.getMax(),
        f.getGaps(),
        List.copyOf(f.getGapWords()),
        List.copyOf(f.getEdges()),
        List.copyOf(f.getShares()),
        List.copyOf(f.getWildValues()),
        f.getMarksGaps(),
        f.getYesNo());
  }

  private static TimeFeature times(StoredDates f) {
    StoredAge age = f.getAge();
    return new TimeFeature(
        f.getName(),
        TimeFormat.valueOf(f.getFormat()),
        ZoneId.of(f.getZone()),
        f.getFirst(),
        f.getMedian(),
        f.getLast(),
        f.getCycles().stream().map(Cycle::valueOf).toList(),
        List.copyOf(f.getGapWords()),
        f.getGapShare(),
        f.getMarksGaps(),
        age == null
            ? null
            : new TimeFeature.Age(
                age.getClock(), TimeFormat.valueOf(age.getFormat()), age.getMedian()));
  }
}

package io.cobrastreams.explanation;

import io.cobrastreams.feature.schema.ComputedColumn;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.feature.text.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The parts of a vector that a user knows by one name: all that comes from one column, such as its
 * one-hot levels, its mark for a gap and its words, or one thing that history tells.
 */
public final class ColumnGroups {
  private static final int NO_TERMS = -1;

  private final int width;
  private final List<String> names = new ArrayList<>();
  private final List<Owned> groups = new ArrayList<>();

  private record Owned(int[] places, int source) {}

  /** Takes the name of each derived number. Those of one name form a group. */
  public ColumnGroups(FeatureSchema schema, List<String> derived) {
    VectorLayout layout = schema.layout();
    width = layout.width();
    for (int f = 0; f < schema.features().size(); f++) {
      Feature feature = schema.features().get(f);
      IntStream plain =
          IntStream.range(layout.plainOffset(f), layout.plainOffset(f) + feature.plainWidth());
      IntStream extra =
          IntStream.range(layout.extraOffset(f), layout.extraOffset(f) + feature.extraWidth());
      names.add(feature.name());
      groups.add(
          new Owned(
              IntStream.concat(plain, extra).toArray(),
              feature.keys() > 0 ? layout.source(f) : NO_TERMS));
    }
    Map<String, IntStream.Builder> byName = new LinkedHashMap<>();
    for (int d = 0; d < derived.size(); d++) {
      byName
          .computeIfAbsent(derived.get(d), name -> IntStream.builder())
          .add(layout.derivedOffset() + d);
    }
    byName.forEach(
        (name, places) -> {
          String free = name;
          while (names.contains(free)) {
            free += " (derived)";
          }
          names.add(free);
          groups.add(new Owned(places.build().toArray(), NO_TERMS));
        });
    int next = layout.computedOffset();
    for (ComputedColumn column : schema.computed().columns()) {
      names.add(column.name());
      groups.add(new Owned(IntStream.range(next, next + column.width()).toArray(), NO_TERMS));
      next += column.width();
    }
  }

  /** Returns the features' names, and then those of history and of imported models. */
  public List<String> names() {
    return List.copyOf(names);
  }

  int count() {
    return groups.size();
  }

  int width() {
    return width;
  }

  /**
   * Returns the groups by their names' order, which does not depend on that of a record's fields.
   */
  int[] alphabetical() {
    return IntStream.range(0, count())
        .boxed()
        .sorted(Comparator.comparing(names::get))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** Returns what a vector has of a group: its numbers, and then its terms. */
  double[] part(double[] vector, int group) {
    Owned owned = groups.get(group);
    double[] part =
        new double[owned.places.length + (owned.source == NO_TERMS ? 0 : vector.length - width)];
    int size = 0;
    for (int place : owned.places) {
      part[size++] = vector[place];
    }
    for (int at = width; at < vector.length && owned.source != NO_TERMS; at++) {
      if (Terms.source((long) vector[at]) == owned.source) {
        part[size++] = vector[at];
      }
    }
    return size == part.length ? part : Arrays.copyOf(part, size);
  }

  /** Returns a vector with another {@link #part} for a group; the very same one if it has that. */
  double[] with(double[] vector, int group, double[] part) {
    double[] old = part(vector, group);
    if (Arrays.equals(old, part)) {
      return vector;
    }
    Owned owned = groups.get(group);
    double[] mixed = Arrays.copyOf(vector, vector.length - old.length + part.length);
    int next = 0;
    for (int place : owned.places) {
      mixed[place] = part[next++];
    }
    if (owned.source != NO_TERMS) {
      mergeTerms(vector, owned.source, part, next, mixed);
    }
    return mixed;
  }

  /** Terms must stay rising, as an encoding reads them in runs. */
  private void mergeTerms(double[] vector, int replaced, double[] part, int from, double[] mixed) {
    int next = from;
    int size = width;
    for (int at = width; at < vector.length; at++) {
      if (Terms.source((long) vector[at]) != replaced) {
        while (next < part.length && part[next] < vector[at]) {
          mixed[size++] = part[next++];
        }
        mixed[size++] = vector[at];
      }
    }
    System.arraycopy(part, next, mixed, size, part.length - next);
  }

  /** Returns the vector that has these parts, one for each group. */
  double[] joined(double[][] parts) {
    int terms =
        IntStream.range(0, count()).map(g -> parts[g].length - groups.get(g).places.length).sum();
    double[] vector = new double[width + terms];
    int size = width;
    for (int group = 0; group < count(); group++) {
      int[] places = groups.get(group).places;
      for (int at = 0; at < parts[group].length; at++) {
        vector[at < places.length ? places[at] : size++] = parts[group][at];
      }
    }
    Arrays.sort(vector, width, size);
    return vector;
  }
}

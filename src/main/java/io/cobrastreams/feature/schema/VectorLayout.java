package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where each feature's numbers are in a vector. Within each of these parts the features are ordered
 * by name, so the order of a record's fields changes nothing.
 *
 * <ol>
 *   <li>The plain part: numbers and one-hot categories. Plug-ins count on it being first.
 *   <li>Extra numbers: marks for gaps, quantities and times.
 *   <li>Room for what a fit makes of the terms: their total, and some numbers for each source.
 *   <li>Room for derived numbers, which come from no cell.
 *   <li>Carried columns, which are machines' outputs and no input to the other machines.
 *   <li>Computed columns, which are the same but come from imported models.
 * </ol>
 *
 * <p>A row's terms follow, past the width. No machine sees them.
 */
public final class VectorLayout {
  private final int[] plainOffsets;
  private final int[] extraOffsets;
  private final int[] sourcePlaces;
  private final List<TermSource> sources = new ArrayList<>();
  private final int total;
  private final int derivedOffset;
  private final int learnedWidth;
  private final int computedOffset;
  private final int width;

  /**
   * A feature that gives terms.
   *
   * @param effect the place of what the terms add to the label, all else being equal
   * @param oneHot where the same feature's one-hot levels start
   */
  public record TermSource(int effect, int keys, int oneHot, int oneHotWidth, ColumnKind kind) {
    /** Returns the place of the level's frequency. */
    public int frequency() {
      return effect + 1;
    }

    /** Returns the place of the mean label of the rows that share a key. */
    public int mean(int key) {
      return effect + 2 + key;
    }

    /** Returns the place after this source's last. */
    public int end() {
      return mean(keys);
    }
  }

  VectorLayout(List<Feature> features, List<String> carried, int derived, int computed) {
    List<String> keys = features.stream().map(feature -> Names.key(feature.name())).toList();
    List<Integer> byName =
        IntStream.range(0, features.size())
            .boxed()
            .sorted(Comparator.comparing(keys::get))
            .toList();
    plainOffsets = new int[features.size()];
    extraOffsets = new int[features.size()];
    sourcePlaces = new int[features.size()];
    List<Integer> last =
        byName.stream().filter(f -> carried.contains(features.get(f).name())).toList();
    int next = 0;
    for (int f : byName) {
      plainOffsets[f] = next;
      next += last.contains(f) ? 0 : features.get(f).plainWidth();
    }
    for (int f : byName) {
      extraOffsets[f] = next;
      next += features.get(f).extraWidth();
    }
    total = features.stream().anyMatch(feature -> feature.keys() > 0) ? next++ : -1;
    for (int f : byName) {
      Feature feature = features.get(f);
      if (feature.keys() > 0) {
        TermSource source =
            new TermSource(
                next, feature.keys(), plainOffsets[f], feature.plainWidth(), feature.kind());
        sourcePlaces[f] = sources.size();
        sources.add(source);
        next = source.end();
      }
    }
    derivedOffset = next;
    learnedWidth = next + derived;
    for (int i = 0; i < last.size(); i++) {
      plainOffsets[last.get(i)] = learnedWidth + i;
    }
    computedOffset = learnedWidth + last.size();
    width = computedOffset + computed;
  }

  /** Returns how many numbers a vector has before its terms. */
  public int width() {
    return width;
  }

  /** Returns the length of the part that machines learn from. */
  public int learnedWidth() {
    return learnedWidth;
  }

  /** Returns where the derived numbers start. */
  public int derivedOffset() {
    return derivedOffset;
  }

  /** Returns where the computed columns start. */
  public int computedOffset() {
    return computedOffset;
  }

  /** Returns the features that give terms, in the order by which their terms name them. */
  public List<TermSource> sources() {
    return List.copyOf(sources);
  }

  /** Returns the place of a prediction from all terms and numbers together, if there are terms. */
  public int total() {
    return total;
  }

  /** Returns where a feature's first number is, by its place in the schema. */
  public int plainOffset(int feature) {
    return plainOffsets[feature];
  }

  /** Returns where its extra numbers start. */
  public int extraOffset(int feature) {
    return extraOffsets[feature];
  }

  /** Returns a feature's place in {@link #sources}, if it gives terms. */
  public int source(int feature) {
    return sourcePlaces[feature];
  }
}

package io.cobrastreams.history.sort;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.WrittenLabel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LabelSorterTest {
  /** The last two outgrow a cursor's buffer and a file's. UTF-8 orders ～ and 😀 unlike Java. */
  private static final List<String> ENTITIES =
      List.of("", "a", "ab", "Zürich", "電力", "～", "😀", "é".repeat(20_000), "x".repeat(270_000));

  @TempDir Path folder;

  private record Stored(Observation label, String row) {}

  static LongStream seeds() {
    return LongStream.range(0, 12);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void itGivesWhatAMapHoldsAfterTheSameCorrectionsAndRemovals(long seed) {
    Random random = new Random(seed);
    Map<Observation, Stored> expected = new TreeMap<>(Observation.BY_ENTITY);
    try (LabelSorter sorter = sorter(random, false)) {
      for (int step = 0; step < 3000; step++) {
        Observation label = label(random);
        if (random.nextInt(4) == 0) {
          sorter.remove(label);
          expected.remove(label);
        } else {
          expected.put(label, put(sorter, label, step, random));
        }
      }

      assertThat(contentOf(sorter)).isEqualTo(List.copyOf(expected.values()));
    }
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void copiesAreAllKeptInTheOrderInWhichTheyCame(long seed) {
    Random random = new Random(seed);
    List<Stored> expected = new ArrayList<>();
    try (LabelSorter sorter = sorter(random, true)) {
      for (int step = 0; step < 3000; step++) {
        expected.add(put(sorter, label(random), step, random));
      }
      expected.sort((one, other) -> Observation.BY_ENTITY.compare(one.label, other.label));

      assertThat(contentOf(sorter)).isEqualTo(expected);
    }
  }

  private LabelSorter sorter(Random random, boolean keepsCopies) {
    return new LabelSorter(
        folder, bytes -> Row.builder().build(), 20 + random.nextInt(1200), keepsCopies);
  }

  private static Observation label(Random random) {
    String entity =
        ENTITIES.get(random.nextInt(ENTITIES.size() - (random.nextInt(20) == 0 ? 0 : 2)));
    return new Observation(
        entity,
        random.nextInt(-20, 20),
        random.nextInt(-1, 2),
        random.nextInt(1, 3),
        random.nextGaussian());
  }

  private static Stored put(LabelSorter sorter, Observation label, int step, Random random) {
    String row = step + "r".repeat(random.nextInt(500) == 0 ? 300_000 : random.nextInt(40));
    sorter.put(new WrittenLabel(label, 0), row.getBytes(UTF_8));
    return new Stored(label, row);
  }

  private static List<Stored> contentOf(LabelSorter sorter) {
    List<Stored> found = new ArrayList<>();
    sorter.forEachRow((label, row) -> found.add(new Stored(label, new String(row, UTF_8))));
    return found;
  }
}

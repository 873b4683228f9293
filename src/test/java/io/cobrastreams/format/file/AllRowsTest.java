package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllRowsTest {
  private static final long AMPLE = Long.MAX_VALUE;

  @TempDir Path folder;

  @Test
  void aTableOnDiskHasTheRowsPlacesAndNotesThatItHasInTheHeap() {
    String rows = lines(3000, row -> row == 70 ? "broken" : "Zürich %1$s,00%1$s,,2".formatted(row));

    RowFile file = assertSameOnDisk("shop,code,gap,y\n" + rows + "Total,,,5998\n", null);

    assertThat(file.rows()).hasSize(2999);
    assertThat(file.notes()).anyMatch(note -> note.contains("line 3002: Left out"));
    assertThat(file.skipped()).isOne();
  }

  @Test
  void recordsOfAnySizeAndWithNamesOfTheirOwnComeBackFromDisk() {
    IntFunction<String> record =
        row ->
            "{\"n%1$s\":%1$s,\"t\":\"%2$s\"}"
                .formatted(row, "é".repeat(row % 4000 == 9 ? 200_000 : 1));

    assertThat(assertSameOnDisk(lines(11_000, record), null).rows()).hasSize(11_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void changeEventsReachRowsOnDisk(boolean keyed) {
    String inserts = lines(300, id -> event("c", "null", cells(id, 1)));
    String updates = lines(100, id -> event("u", cells(3 * id, 1), cells(3 * id, 2)));
    String deletes = lines(50, id -> event("d", cells(3 * id + 1, 1), "null"));

    RowFile file = assertSameOnDisk(inserts + updates + deletes, keyed ? "id" : null);

    assertThat(file.rows()).hasSize(250);
    assertThat(file.notes()).anyMatch(note -> note.contains("replaced or removed 150 rows"));
  }

  @Test
  void moreChangeEventsThanTheHeapCanFollowAreRefused() {
    String inserts = lines(300, id -> event("c", "null", cells(id, 1)));

    assertThatThrownBy(() -> read(inserts, "id", new AllRows(folder, 15_000, 1000)))
        .isInstanceOf(CobraException.class)
        .hasMessageContainingAll("only 100 rows", "line 101", "-Xmx");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aFolderThatCannotBeWrittenIsNamed() throws IOException {
    Path taken = Files.createFile(folder.resolve("taken"));

    assertThatThrownBy(() -> read("a,y\n1,2\n3,4\n", null, new AllRows(taken, AMPLE, 1)))
        .hasMessageContainingAll(taken.toString(), "-Djava.io.tmpdir");
  }

  @Test
  void strayCellsAndWildLabelsOnDiskAreNamedByTheirLines() {
    Random random = new Random(1);
    String rows =
        lines(
            200,
            row -> (row == 150 ? "oops" : row) + "," + (row == 99 ? 9e9 : random.nextGaussian()));
    TrainingSettings settings = TrainingSettings.forLabel("y").machines(List.of("ridge")).build();

    try (RowFile file = read("x,y\n" + rows, null, new AllRows(folder, AMPLE, 10))) {
      ValidatedModel fit =
          new Trainer(settings).validate(List.copyOf(file.rows()), Progress.SILENT);

      assertThat(file.strayCells(fit.model().schema(), fit.wild()))
          .satisfiesExactly(
              wild -> assertThat(wild).contains("line 101", "far from the rest"),
              stray -> assertThat(stray).contains("line 152", "oops"));
    }
  }

  /** Reads a text both ways, and returns the reading in the heap. */
  private RowFile assertSameOnDisk(String text, @Nullable String key) {
    RowFile heap = read(text, key, new AllRows(folder, AMPLE, Integer.MAX_VALUE));
    try (RowFile disk = read(text, key, new AllRows(folder, AMPLE, 100))) {
      assertThat(List.of(heap.isOnDisk(), disk.isOnDisk())).containsExactly(false, true);
      assertThat(disk.rows().stream().map(AllRowsTest::spelled).toList())
          .isEqualTo(heap.rows().stream().map(AllRowsTest::spelled).toList());
      assertThat(disk.places()).isEqualTo(heap.places());
      assertThat(disk.notes()).isEqualTo(heap.notes());
      new Random(1)
          .ints(500, 0, heap.rows().size())
          .forEach(
              row ->
                  assertThat(spelled(disk.rows().get(row)))
                      .isEqualTo(spelled(heap.rows().get(row))));
    }
    return heap;
  }

  private static RowFile read(String text, @Nullable String key, AllRows rows) {
    try (RowReader reader =
        RowReader.open(
            "rows", new ByteArrayInputStream(text.getBytes(UTF_8)), FileSettings.DETECT)) {
      return RowFile.readAll(reader, key == null ? null : new KeyColumn(key), rows, count -> {});
    }
  }

  private static String spelled(Row row) {
    return row + " " + row.key() + IntStream.range(0, row.size()).mapToObj(row::isText).toList();
  }

  private static String event(String op, String before, String after) {
    return "{\"before\":%s,\"after\":%s,\"op\":\"%s\",\"source\":{},\"ts_ms\":1}"
        .formatted(before, after, op);
  }

  private static String cells(int id, int label) {
    return "{\"id\":%s,\"y\":%s}".formatted(id, label);
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }
}

package io.cobrastreams.format.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows of a file that are not data, and cells that only a file's line can point to. */
class TableMarginsTest {
  /** Forty rows, in which a adds up to 820 and y to 2460. */
  private static final String BODY =
      IntStream.rangeClosed(1, 40)
          .mapToObj(i -> "0" + (100 + i % 3) + "," + i + "," + 3 * i + "\n")
          .collect(Collectors.joining());

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Total,,2460",
        "Grand total:,820,2460",
        ",820,2460",
        "All shops,820,\"$2,460.00\"",
        "Average,20.5,61.5"
      })
  void aRowOfTotalsIsLeftOutWithANote(String last) throws IOException {
    RowFile file = read(BODY + last);

    assertThat(file.rows()).hasSize(40);
    assertThat(file.notes())
        .singleElement()
        .asString()
        .endsWith("line 42: Left out, as it holds totals.");
  }

  @Test
  void unitsUnderTheHeaderAreLeftOutAndSoAreTotalsThere() throws IOException {
    RowFile file = read(",m²,EUR\n,820,2460\n" + BODY);

    assertThat(file.places()).hasSize(40).startsWith("line 4");
    assertThat(file.notes())
        .anyMatch(note -> note.endsWith("line 2: Left out, as it holds units."));
  }

  @Test
  void aLevelThatIsCalledTotalAndAFirstRowWithAStrayWordAreData() throws IOException {
    assertThat(read("0100,oops,4\nTotal,1,2\n" + BODY + "Total,41,123").rows()).hasSize(43);
  }

  @Test
  void leadingZerosReachTheFitAndWildCellsAreNamedByTheirLines() throws IOException {
    RowFile file = read("0100,7,999999\n0101,-999999,20\n" + BODY);

    ValidatedModel fit =
        new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build())
            .validate(file.rows(), Progress.SILENT);
    CobraModel model = fit.model();

    assertThat(model.schema().features().get(0).kind()).isEqualTo(ColumnKind.CATEGORY);
    assertThat(file.strayCells(model.schema(), fit.wild()))
        .satisfiesExactly(
            label -> assertThat(label).contains("line 2: \"y\" is \"999999\", far"),
            feature -> assertThat(feature).contains("line 3: \"a\" is \"-999999\", far"));
  }

  private RowFile read(String rows) throws IOException {
    return RowFile.read(Files.writeString(folder.resolve("sales.csv"), "shop,a,y\n" + rows));
  }
}

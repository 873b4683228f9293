package io.cobrastreams.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.testing.OwnModels;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Models that the real libraries fit and save now. */
class OwnModelsIT {
  @TempDir Path folder;

  private void python(Object... arguments) throws Exception {
    Path python = Path.of(System.getProperty("cobra.python", "")).toAbsolutePath();
    Prerequisites.require(
        Files.isRegularFile(python),
        "a Python with lightgbm, xgboost and skl2onnx: pass -Dcobra.python=\"$(src/build/python)\"");
    Cobra.Result result =
        Launched.run(
            folder, Map.of("OMP_NUM_THREADS", "1"), ArrayUtils.insert(0, arguments, python));
    assertThat(result.status()).as(result.err()).isZero();
  }

  @Test
  void ourOutputsEqualEachLibrarysOwnOnTenThousandRows() throws Exception {
    Path script = Path.of("src/test/resources/io/cobrastreams/ecosystem/own_models.py");
    python(script.toAbsolutePath(), folder, 10_000, 40);

    assertThat(OwnModels.in(folder)).hasSize(18);
    for (String name : OwnModels.in(folder)) {
      OwnModels.assertAgreesWithItsLibrary(folder, name);
    }
  }

  @Test
  void theManualsScriptSavesAModelThatEarnsWeightOnlyOnOtherRows() throws Exception {
    List<Row> old = houses("houses.csv", 1);
    List<Row> newer = houses("new.csv", 2);
    String page = Files.readString(Path.of("docs/own-models.md"));
    python(
        "-c", StringUtils.substringBetween(page, "```python\n", "```").replace("district", "town"));
    String machine = "file:" + folder.resolve("price.txt");
    Trainer trainer =
        new Trainer(TrainingSettings.forLabel("price").machines(List.of("ridge", machine)).build());

    assertThat(trainer.train(newer).report().machines().get(1).weight()).isGreaterThan(0.5);
    assertThat(trainer.train(old).report().failedMachines()).containsOnlyKeys(machine);
  }

  private List<Row> houses(String name, long seed) throws IOException {
    Stream<String> lines =
        OwnModels.houses(1000, seed, Double::toString).stream()
            .map(
                row ->
                    IntStream.range(0, row.size())
                        .mapToObj(row::text)
                        .collect(Collectors.joining(",")));
    Path file = folder.resolve(name);
    Files.write(file, Stream.concat(Stream.of("area,town,floors,shop,age,price"), lines).toList());
    return RowFile.read(file).rows();
  }
}

package io.cobrastreams.machine.imported;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.OwnModels;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ImportedFilesTest {
  private static final Row HOUSE = OwnModels.houses(1, 1, Double::toString).get(0);

  @TempDir Path folder;

  static List<String> models() throws IOException {
    return OwnModels.in(OwnModels.SMALL);
  }

  private static byte[] edited(String name, String from, String to) {
    String text = new String(OwnModels.bytes(name), StandardCharsets.ISO_8859_1);
    assertThat(text).contains(from);
    return text.replace(from, to).getBytes(StandardCharsets.ISO_8859_1);
  }

  private static CobraModel small(String name) {
    return CobraModel.load(OwnModels.SMALL.resolve(name));
  }

  @ParameterizedTest
  @MethodSource("models")
  void aModelSaysWhatItsLibraryDid(String name) throws IOException {
    OwnModels.assertAgreesWithItsLibrary(OwnModels.SMALL, name);
  }

  @ParameterizedTest
  @MethodSource("models")
  void aFileThatIsCutShortIsRefusedByName(String name) throws IOException {
    byte[] whole = OwnModels.bytes(name);
    for (int length : new int[] {whole.length / 4, whole.length / 2, whole.length - 9}) {
      Path file = Files.write(folder.resolve(name), Arrays.copyOf(whole, length));
      assertThatThrownBy(() -> CobraModel.load(file))
          .isInstanceOf(CobraException.class)
          .hasMessageContainingAll(name, "damaged or incomplete");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lightgbm-number.txt | objective=regression | objective=lambdarank | objective "lambdarank" is not supported
          lightgbm-number.txt | is_linear=0          | is_linear=1          | linear_tree
          lightgbm-number.txt | left_child=2 3       | left_child=0 3       | a tree has a loop
          lightgbm-number.txt | , [100, 110          | , [1], [100, 110     | which columns its pandas categories
          xgboost-number.json | reg:squarederror     | survival:cox         | objective "survival:cox" is not supported
          xgboost-number.json | "name":"gbtree"      | "name":"gblinear"    | gblinear
          xgboost-number.json | "num_target":"1"     | "num_target":"2"     | several targets
          xgboost-many.json   | "num_class":"4"      | "num_class":"101"    | over the limit of 100
          onnx-number.onnx    | LinearRegressor      | MysteryOperator      | MysteryOperator
          onnx-tensor.onnx    | area,age             | area age             | feature_names are 1, but it reads 2
          """)
  void whatIsNotSupportedIsNamed(String name, String from, String to, String message) {
    byte[] file = edited(name, from, to);
    assertThatThrownBy(() -> Library.read(file))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"8004950a, pickle", "7b4c00000000000000076c6561726e6572, ends in .json"})
  void anotherFormOfAModelGetsAdvice(String start, String advice) throws IOException {
    Path file = Files.write(folder.resolve("model"), HexFormat.of().parseHex(start));
    assertThatThrownBy(() -> CobraModel.load(file)).hasMessageContaining(advice);
  }

  @Test
  void aFileOverTheLimitIsRefused() throws IOException {
    byte[] padded = Arrays.copyOf(OwnModels.bytes("xgboost-number.json"), Library.MOST_BYTES + 1);
    Path file = Files.write(folder.resolve("large.json"), padded);
    assertThatThrownBy(() -> CobraModel.load(file)).hasMessageContaining("limit of 64 MiB");
  }

  @Test
  void aFileFromWindowsReadsTheSame() {
    ImportedFile windows = new ImportedFile("w", edited("lightgbm-number.txt", "\n", "\r\n"));
    assertThat(windows.outputs(HOUSE))
        .containsExactly(small("lightgbm-number.txt").predict(HOUSE).value());
  }

  @Test
  void aModelThatIsServedAsItIsSaysThatItHasNoInterval() {
    CobraModel model = small("xgboost-number.json");
    Prediction said = model.explain(HOUSE, 3);

    assertThat(said.warnings()).singleElement().asString().contains("no interval");
    assertThat(List.of(said.lower(), said.upper())).containsOnly(said.value());
    assertThatThrownBy(() -> model.withQuantiles(List.of(0.5))).hasMessageContaining("labels");
  }

  @Test
  void classesHaveTheNamesThatTheFileHas() {
    assertThat(small("onnx-two.onnx").baseRates().classes()).containsExactly("no", "yes");
    assertThat(small("onnx-many.onnx").baseRates().classes())
        .containsExactly("-10", "0", "10", "20");
  }

  @Test
  void aMissingOrUnreadableColumnIsNamed() {
    CobraModel model = small("lightgbm-number.txt");
    Row lacksOne = Row.of(Map.of("AREA", 1, "town", "Oslo", "floor count", 2, "shop", 110));

    assertThat(model.predict(lacksOne).warnings().get(0)).contains("lacks \"age\"");
    assertThatThrownBy(() -> model.refusingGaps().predict(lacksOne))
        .hasMessageContaining("\"age\"");
    assertThatThrownBy(() -> model.predict(Row.of(Map.of("area", 1))))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("lacks 4 of the model's 5 features: \"town\"");
    assertThatThrownBy(() -> model.predict(Row.of(Map.of("area", "big", "age", 1, "shop", 100))))
        .hasMessageContaining("\"area\" is \"big\"");
  }

  @Test
  void anOnnxModelIsClosedWhileThreadsScoreAndOpensAgainForALatecomer() {
    ImportedFile file = new ImportedFile("m", OwnModels.bytes("onnx-number.onnx"));
    OnnxSession session = ((OnnxModel) file.model()).session;
    double[] before = file.outputs(HOUSE);
    CompletableFuture<Boolean> scoring =
        CompletableFuture.supplyAsync(
            () ->
                IntStream.range(0, 300).allMatch(i -> Arrays.equals(file.outputs(HOUSE), before)));
    while (!scoring.isDone()) {
      file.model().release();
    }

    assertThat(scoring.join()).isTrue();
    file.model().release();
    assertThat(session.isOpen()).isFalse();
    assertThat(file.outputs(HOUSE)).isEqualTo(before);
  }
}

package io.cobrastreams.ecosystem;

import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static io.cobrastreams.format.file.BinaryTables.xlsx;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Dockerfile without an engine: its steps, with a folder for each stage's file system. */
class DockerfileIT {
  @TempDir private Path folder;

  private record Instruction(String verb, String arguments) {}

  @Test
  void theBuildStageMakesALauncherThatTheImagesUserCanRun() throws Exception {
    List<List<Instruction>> stages = stages();
    Path build = folder.resolve("build-stage");
    Path image = folder.resolve("image");
    build(stages.get(0), build);

    List<Instruction> last = stages.get(stages.size() - 1);
    String[] copy = argumentsOf(last, "COPY").split(" +", -1);
    assertThat(stages.get(0).get(0).arguments()).endsWith(" AS " + copy[0].replace("--from=", ""));
    FileUtils.moveDirectory(within(build, copy[1]).toFile(), within(image, copy[2]).toFile());
    FileUtils.deleteDirectory(build.toFile());
    Path bin = within(image, argumentsOf(last, "ENV").replaceAll("^PATH=|:\\$PATH$", ""));
    Path launcher = bin.resolve(words(last, "ENTRYPOINT")[0]);

    assertThat(Files.getPosixFilePermissions(launcher))
        .contains(PosixFilePermission.OTHERS_READ, PosixFilePermission.OTHERS_EXECUTE);
    assertThat(run(image, ArrayUtils.insert(0, words(last, "CMD"), launcher.toString())))
        .contains("train", "predict");
    Files.write(
        image.resolve("rows.xlsx"),
        xlsx(
            sheetRow(1, "a", "y")
                + IntStream.range(2, 50)
                    .mapToObj(row -> sheetRow(row, row % 7, 2 * (row % 7) + row % 3))
                    .collect(Collectors.joining())));
    assertThat(
            run(
                image,
                launcher.toString(),
                "train",
                "rows.xlsx",
                "--label",
                "y",
                "--machines",
                "ridge",
                "--output",
                "model"))
        .contains("Learned y from 48 rows");
  }

  private static void build(List<Instruction> stage, Path root) throws Exception {
    Path workdir = root;
    for (Instruction step : stage) {
      switch (step.verb()) {
        case "FROM" -> Prerequisites.program("mvn");
        case "WORKDIR" -> workdir = within(root, step.arguments());
        case "COPY" -> {
          assertThat(step.arguments()).isEqualTo(". .");
          copyContext(workdir);
        }
        case "RUN" -> {
          assertThat(step.arguments()).as("a step that stays in its folder").doesNotContain(" /");
          run(workdir, "sh", "-c", step.arguments());
        }
        default -> fail("This test cannot follow " + step);
      }
    }
  }

  private static void copyContext(Path to) throws IOException {
    Path context = Path.of("").toAbsolutePath();
    List<PathMatcher> ignored =
        Files.readAllLines(context.resolve(".dockerignore")).stream()
            .map(pattern -> context.getFileSystem().getPathMatcher("glob:" + pattern))
            .toList();
    FileUtils.copyDirectory(
        context.toFile(),
        to.toFile(),
        file ->
            ignored.stream()
                .noneMatch(pattern -> pattern.matches(context.relativize(file.toPath()))));
  }

  private static List<List<Instruction>> stages() throws IOException {
    List<List<Instruction>> stages = new ArrayList<>();
    for (String line :
        Files.readString(Path.of("Dockerfile")).replace("\\\n", "").lines().toList()) {
      if (line.startsWith("FROM ")) {
        stages.add(new ArrayList<>());
      }
      if (!line.isBlank() && !line.startsWith("#")) {
        String[] parts = line.split(" ", 2);
        stages.get(stages.size() - 1).add(new Instruction(parts[0], parts[1]));
      }
    }
    return stages;
  }

  private static String argumentsOf(List<Instruction> stage, String verb) {
    return stage.stream()
        .filter(step -> step.verb().equals(verb))
        .findFirst()
        .orElseThrow()
        .arguments();
  }

  private static String[] words(List<Instruction> stage, String verb) throws IOException {
    return new ObjectMapper().readValue(argumentsOf(stage, verb), String[].class);
  }

  private static Path within(Path root, String absolute) {
    return root.resolve(absolute.substring(1));
  }

  private static String run(Path workdir, String... command) throws Exception {
    Cobra.Result result = Launched.run(workdir, Map.of(), (Object[]) command);
    assertThat(result.status()).as(result.out() + result.err()).isZero();
    return result.out();
  }
}

package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.testing.Prerequisites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path folder;
  private Path work;
  private Map<String, String> temporaryFilesInWork;

  @BeforeEach
  void makeAFolderThatMustStayEmpty() throws Exception {
    work = Files.createDirectory(folder.resolve("work"));
    temporaryFilesInWork = Map.of("COBRA_JAVA_OPTS", "-Djava.io.tmpdir=" + work);
  }

  @Test
  void theDemoRunsFromTheUnpackedArchiveAndLeavesNothingBehind() throws Exception {
    Path archive = Path.of(System.getProperty("cobra.archive"));
    Prerequisites.require(Files.exists(archive), "the archive, which -Dquick leaves out");
    Path place = Files.createDirectory(folder.resolve("some place"));
    assertThat(Launched.run(place, Map.of(), "tar", "xzf", archive).status()).isZero();
    Path top = place.resolve(archive.getFileName().toString().replace(".tar.gz", ""));
    try (Stream<Path> unpacked = Files.list(place)) {
      assertThat(unpacked).containsExactly(top);
    }
    assertThat(top.resolve("config/cobra.properties")).exists();
    Path link =
        Files.createSymbolicLink(
            folder.resolve("cobra"), folder.relativize(top.resolve("bin/cobra")));

    Cobra.Result demo = Launched.run(work, temporaryFilesInWork, link, "demo");

    assertThat(demo.status()).as(demo.err()).isZero();
    // A warning here would be Java's, or say that the Vector API is off.
    assertThat(demo.err().lines()).allMatch(line -> line.startsWith("  Fitting: "));
    assertThat(demo.out())
        .contains("scored 280 later rows", "true value", "5 values of shop", "seasons: day, week")
        .doesNotContain("\033");
    for (String naive : List.of("last label", "same slot last day", "same slot last week")) {
      assertThat(error(demo.out(), "COBRA")).isLessThan(0.8 * error(demo.out(), "the " + naive));
    }
    assertThat(work).isEmptyDirectory();
  }

  @Test
  void keptRunningItServesLiveErrorAndShowsNoDriftUntilItIsStopped() throws Exception {
    String rows =
        IntStream.range(0, 200)
            .mapToObj(i -> "%d;%s;%d".formatted(i, i % 3 == 0 ? "été" : "hiver", 2 * i + i % 3))
            .collect(Collectors.joining("\n", "a;saison;y\n", "\n7;hiver;unknown\n"));
    Path file = Files.writeString(folder.resolve("rows.csv"), rows);
    String launcher = System.getProperty("cobra.launcher");
    try (Launched demo =
        new Launched(
            work,
            temporaryFilesInWork,
            launcher,
            "demo",
            file,
            "--label",
            "y",
            "--machines",
            "lasso,ridge",
            "--keep-running")) {
      Page page = new Page(demo.awaitOutput("http://\\S+/"));

      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_judged_total") > 20);
      assertThat(page.metric("cobra_live_rmse{model=\"1\"}")).isLessThan(5);
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_predictions_total") > 300);
      assertThat(page.metric("cobra_feature_drift{feature=\"a\"}")).isLessThan(0.1);

      Cobra.Result stopped = demo.terminate();
      assertThat(stopped.status()).as(stopped.err()).isZero();
      assertThat(stopped.out()).contains("Sent 160 rows", "saison (2 levels)");
      assertThat(work).isEmptyDirectory();
    }
  }

  @Test
  void onAFileWithATimeLabelsArriveWhenTheirDelayEndsAndNoSooner() throws Exception {
    Random steps = new Random(1);
    StringBuilder walk = new StringBuilder("at,y\n");
    double level = 0;
    for (int hour = 0; hour < 1000; hour++) {
      level += steps.nextGaussian();
      walk.append(1_700_000_000L + 3600L * hour).append(',').append(level).append('\n');
    }
    Path file = Files.writeString(folder.resolve("walk.csv"), walk);

    Cobra.Result demo =
        Launched.run(
            work,
            temporaryFilesInWork,
            System.getProperty("cobra.launcher"),
            "demo",
            file,
            "--label=y",
            "--time=at",
            "--label-delay=2h",
            "--machines=ridge-change,last-label");

    assertThat(demo.out()).as(demo.err()).contains("Sent 799 rows", "scored 200 later rows");
    // Labels an hour early would give 0.7 of the last label's error, and an hour late 1.2.
    assertThat(error(demo.out(), "COBRA") / error(demo.out(), "the last label"))
        .isBetween(0.9, 1.12);
  }

  @Test
  void aDelayLongerThanTheFileIsReportedBeforeAnythingStarts() throws Exception {
    String rows =
        IntStream.range(10, 60)
            .mapToObj(minute -> "2024-03-01 12:" + minute + "," + minute)
            .collect(Collectors.joining("\n", "at,y\n", "\n"));
    Path file = Files.writeString(folder.resolve("hour.csv"), rows);

    Cobra.Result late = Cobra.run("demo", file, "--label=y", "--time=at", "--label-delay=1d");

    assertThat(late.err()).contains("Only 0 labels", "--label-delay");
    assertThat(late.out()).isEmpty();
  }

  @Test
  void aMisspeltLabelOrTooFewRowsIsReportedBeforeAnythingStarts() throws Exception {
    Path file = Files.writeString(folder.resolve("few.csv"), "a,price\n" + "1,2\n".repeat(31));
    assertThat(Cobra.run("demo", file, "--label", "prise").err()).contains("\"price\"");
    Cobra.Result few = Cobra.run("demo", file, "--label", "price");
    assertThat(few.err()).contains("31 rows", "needs 35");
    assertThat(few.out()).isEmpty();
  }

  private static double error(String report, String name) {
    Matcher line = Pattern.compile("(?m)^  " + name + " +([0-9.]+)").matcher(report);
    assertThat(line.find()).as(report).isTrue();
    return Double.parseDouble(line.group(1));
  }
}

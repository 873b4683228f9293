package io.cobrastreams.ecosystem;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The recipe in config/debezium, from PostgreSQL to a Connect sink. */
@Timeout(value = 480, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DebeziumIT {
  private static final Path RECIPE = Path.of("config", "debezium");
  private static final String PRICE =
      "3 * area + 10 * rooms + CASE town WHEN 'Lyon' THEN 50 ELSE 0 END";

  @TempDir private Path folder;

  @Test
  void insertsUpdatesAndDeletesTrainAModelWhosePredictionsReachASink() throws Exception {
    Components.installed("plugins");
    try (Postgres database = new Postgres();
        EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0)) {
      database.execute(Files.readString(RECIPE.resolve("tables.sql")));
      database.execute(
          "INSERT INTO sold SELECT i, 40 + i * 37 % 100 + 0.25, 1 + i % 5 * 0.5, CASE i % 3 WHEN 0 THEN 'Lyon' ELSE 'Nice' END, 1 + i % 2 FROM generate_series(1, 120) i");
      Path settings = adapted("cobra", "bootstrap-servers=" + broker.bootstrapServers());
      try (Launched connect = connect(broker, database);
          Cobra cobra =
              new Cobra()
                  .start(
                      "run",
                      "--config",
                      settings,
                      "--machines=ridge",
                      "--threads=1",
                      "--http-port=0",
                      "--data-dir",
                      folder.resolve("data"))) {
        // Only once the snapshot is in are these changes events of their own.
        awaitModel(broker, 120, cobra, connect);
        database.execute(
            "UPDATE sold SET price = "
                + PRICE
                + " WHERE id <= 100; DELETE FROM sold WHERE id > 100");
        awaitModel(broker, 100, cobra, connect);

        database.execute("INSERT INTO listed VALUES (1, 60.5, 2, 'Lyon'), (2, 100, 1.5, 'Nice')");

        Path prices = folder.resolve("prices.txt");
        eventually().until(() -> Files.exists(prices) && Files.readAllLines(prices).size() == 2);
        List<String> lines = Files.readAllLines(prices).stream().sorted().toList();
        assertThat(lines).map(line -> line.split(" ")[0]).containsExactly("1", "2");
        assertThat(lines)
            .map(line -> Double.valueOf(line.split(" ")[1]))
            .zipSatisfy(
                List.of(251.5, 315.0),
                (got, truth) -> assertThat(got).isCloseTo(truth, within(2.0)));
        assertThat(Cobra.run("tail", "dead-letters", "--no-follow", "--config", settings).out())
            .isEmpty();
      }
    }
  }

  private static void awaitModel(EmbeddedBroker broker, int rows, Cobra cobra, Launched connect) {
    ModelTopic models =
        new ModelTopic(new Cluster(broker.bootstrapServers(), "prices"), Guarantee.EXACTLY_ONCE);
    eventually()
        .pollInterval(Duration.ofSeconds(1))
        .ignoreExceptions()
        .untilAsserted(
            () ->
                assertThat(models.catalog().models())
                    .as(() -> cobra.err() + connect.log())
                    .anyMatch(model -> model.rows() == rows && model.promoted()));
  }

  private Launched connect(EmbeddedBroker broker, Postgres database) throws IOException {
    String jars;
    try (Stream<Path> files = Files.list(Components.installed("connect"))) {
      jars = files.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }
    Path sink = Files.createDirectory(folder.resolve("sink"));
    Files.copy(getClass().getResourceAsStream("LineSink.java.txt"), sink.resolve("LineSink.java"));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    jars,
                    sink.resolve("LineSink.java").toString()))
        .isZero();
    Path services = Files.createDirectories(sink.resolve("META-INF/services"));
    Files.writeString(services.resolve("org.apache.kafka.connect.sink.SinkConnector"), "LineSink");
    return Components.java(
        folder,
        "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
        "-cp",
        jars + File.pathSeparator + sink,
        "org.apache.kafka.connect.cli.ConnectStandalone",
        adapted(
            "worker",
            "bootstrap.servers=" + broker.bootstrapServers(),
            "listeners=http://127.0.0.1:" + Components.freePort(),
            "plugin.path=" + Components.installed("plugins"),
            "plugin.discovery=service_load"),
        adapted("source", "database.port=" + database.port),
        adapted("sink", "connector.class=LineSink"));
  }

  /** Duplicates one of the recipe's files, with these settings in the place of its own. */
  private Path adapted(String name, String... settings) throws IOException {
    List<String> keys = Stream.of(settings).map(line -> line.split("=")[0]).toList();
    Stream<String> kept =
        Files.readAllLines(RECIPE.resolve(name + ".properties")).stream()
            .filter(line -> !keys.contains(line.split("=")[0]));
    return Files.write(
        folder.resolve(name + ".properties"), Stream.concat(kept, Stream.of(settings)).toList());
  }
}

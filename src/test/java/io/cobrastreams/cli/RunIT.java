package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Prerequisites;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunIT {
  @TempDir Path folder;

  @Test
  void kcatFeedsAndReadsItAndHttpGivesTheSamePrediction() throws Exception {
    Prerequisites.program("kcat");
    String launcher = System.getProperty("cobra.launcher");
    try (Launched run =
        new Launched(
            folder,
            Map.of(),
            launcher,
            "run",
            "--label",
            "price",
            "--feedback",
            "--kafka-port",
            0,
            "--http-port",
            0)) {
      Page page = new Page(run.awaitOutput("http://\\S+/"));
      String broker = run.awaitOutput("127.0.0.1:\\d+");

      String[] answer =
          shell(
                  broker,
                  """
                  for a in $(seq 20 120); do echo "{\\"area\\": $a, \\"price\\": $((3 * a + a % 7))}"; done |
                    kcat -P -b localhost:9092 -t cobra.training
                  echo 'house-1:{"area": 82.5}' | kcat -P -b localhost:9092 -t cobra.features -K :
                  kcat -C -b localhost:9092 -t cobra.predictions -K ' ' -c 1 -q
                  """)
              .split(" ", 2);

      JsonNode streamed = new ObjectMapper().readTree(answer[1]);
      assertThat(answer[0]).isEqualTo("house-1");
      assertThat(streamed.get("prediction").asDouble()).isCloseTo(250.5, within(6.0));
      JsonNode asked =
          page.infer(
              "cobra",
              """
              {"inputs": [{"name": "area", "shape": [1], "datatype": "FP64", "data": [82.5]}]}""");
      assertThat(asked.get("model_version")).isEqualTo(streamed.get("model"));
      assertThat(asked.get("outputs"))
          .hasSize(4)
          .allSatisfy(
              output ->
                  assertThat(output.at("/data/0").asDouble())
                      .isEqualTo(streamed.get(output.get("name").asText()).asDouble()));

      // kcat hashes keys in another way than the Java client that wrote the prediction.
      shell(broker, "echo 'house-1:260' | kcat -P -b localhost:9092 -t cobra.labels -K :");
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_judged_total") == 1);

      Cobra.Result stopped = run.terminate();
      assertThat(stopped.status()).isZero();
      assertThat(stopped.err()).doesNotContain("WARN", "ERROR");
      assertThat(folder.resolve("cobra-data")).isNotEmptyDirectory();
    }
  }

  @Test
  void aDeadStreamThreadEndsItWithAFailure() throws Exception {
    Cluster cluster = TestBroker.cluster();
    try (Admin admin = Preflight.connect(cluster);
        Cobra run =
            new Cobra()
                .start(
                    "run",
                    "--role",
                    "training",
                    "--label",
                    "y",
                    "--http-port",
                    0,
                    "--data-dir",
                    folder,
                    "--name",
                    cluster.name(),
                    "--bootstrap-servers",
                    cluster.bootstrapServers(),
                    "--kafka",
                    "metadata.max.age.ms=500")) {
      Page page = Page.of(run);
      await()
          .atMost(Launched.PATIENCE)
          .until(() -> page.metric("cobra_topology_running{role=\"training\"}") == 1);

      admin.deleteTopics(List.of(cluster.topics().training())).all().get();

      await().atMost(Launched.PATIENCE).until(() -> !run.err().isEmpty());
      assertThat(run.await().status()).isEqualTo(1);
      assertThat(run.err()).contains("has stopped").hasLineCount(1);
    }
  }

  @Test
  void itCanBeStoppedWhileItWaitsForABroker() throws Exception {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Cobra run =
            new Cobra()
                .start(
                    "run",
                    "--role",
                    "scoring",
                    "--http-port",
                    0,
                    "--data-dir",
                    folder,
                    "--bootstrap-servers",
                    "127.0.0.1:" + silent.getLocalPort())) {
      silent.setSoTimeout((int) Launched.PATIENCE.toMillis());
      silent.accept().close();
      assertThat(run.stop()).isEqualTo(new Cobra.Result(0, "", ""));
    }
  }

  private String shell(String broker, String script) throws Exception {
    Cobra.Result result =
        Launched.run(folder, Map.of(), "sh", "-ec", script.replace("localhost:9092", broker));
    assertThat(result.status()).as(result.err()).isZero();
    return result.out();
  }
}

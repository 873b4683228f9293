package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** docker-compose.yml without a Docker engine: its commands and variables, as plain processes. */
@Timeout(300)
class ComposeIT {
  @TempDir Path folder;

  @Test
  void theComposeFilesTrainerAndScaledScorersWorkTogether() throws Exception {
    JsonNode services = validatedComposeFile().get("services");
    assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS").asText())
        .contains("//" + services.at("/scorer/environment/COBRA_BOOTSTRAP_SERVERS").asText());
    assertThat(services.get("scorer").has("container_name"))
        .as("a fixed name bars --scale")
        .isFalse();

    Cluster cluster = TestBroker.cluster();
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 60));
    try (Fleet fleet = new Fleet(folder);
        Traffic traffic = new Traffic(cluster)) {
      List<CobraProcess> containers =
          Stream.of("trainer", "scorer", "scorer")
              .map(name -> start(fleet, services.get(name), cluster))
              .toList();
      traffic.awaitFlow();
      eventually().until(() -> Fleet.members(cluster, "scoring", 1) == 2);
      traffic.audit();
      containers.forEach(CobraProcess::stop);
    }
  }

  private JsonNode validatedComposeFile() throws IOException, InterruptedException {
    Path resolved = folder.resolve("resolved.yml");
    ProcessBuilder compose =
        new ProcessBuilder(
                Prerequisites.program("docker-compose").toString(),
                "-f",
                "docker-compose.yml",
                "config")
            .redirectOutput(resolved.toFile())
            .redirectError(folder.resolve("errors").toFile());
    compose.environment().put("COBRA_LABEL", "y");
    assertThat(compose.start().waitFor()).as(Files.readString(folder.resolve("errors"))).isZero();
    return new YAMLMapper().readTree(resolved.toFile());
  }

  /** Changes only what stands in for a container's own network. */
  private static CobraProcess start(Fleet fleet, JsonNode service, Cluster cluster) {
    Map<String, String> variables = new HashMap<>();
    service
        .get("environment")
        .properties()
        .forEach(entry -> variables.put(entry.getKey(), entry.getValue().asText()));
    variables.replace("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers());
    variables.replace("COBRA_HTTP_HOST", "127.0.0.1");
    variables.put("COBRA_HTTP_PORT", "0");
    variables.put("COBRA_NAME", cluster.name());
    return fleet.start(
        "container",
        variables,
        service.get("command").valueStream().map(JsonNode::asText).toArray(String[]::new));
  }
}

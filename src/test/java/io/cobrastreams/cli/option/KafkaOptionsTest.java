package io.cobrastreams.cli.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class KafkaOptionsTest {
  @Test
  void aSharedClientFileCannotMakeWaitingRecordsBeSkipped(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("client"),
            "auto.offset.reset=latest\nconsumer.auto.offset.reset=latest\nclient.rack=a");
    KafkaOptions options = new KafkaOptions();

    new CommandLine(options).parseArgs("--client-config-file=" + file);

    assertThat(options.cluster())
        .extracting("properties", MAP)
        .isEqualTo(Map.of("client.rack", "a"));
  }
}

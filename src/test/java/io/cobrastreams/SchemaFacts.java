package io.cobrastreams;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.activity.Measure;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.time.Cycle;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.format.wire.SchemaFiles;
import io.cobrastreams.history.Season;
import io.cobrastreams.model.Scaling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** Spells what a reader of records can rely on, one fact a line. */
final class SchemaFacts {
  private SchemaFacts() {}

  static Set<String> all() throws IOException {
    Set<String> facts = new TreeSet<>();
    // Single-object Avro names its schema by the fingerprint, and a store's records name none.
    for (String folder : Set.of("schemas", "src/main/resources/schemas")) {
      SchemaFiles.read(Path.of(folder), ".avsc")
          .forEach((file, text) -> facts.add(file.getFileName() + " " + fingerprint(text)));
    }
    addProtobufFields("prediction.proto", facts);
    addProtobufFields("forecast.proto", facts);
    JsonNode json = new ObjectMapper().readTree(SchemaFiles.published("prediction.schema.json"));
    json.get("properties")
        .properties()
        .forEach(field -> facts.add("JSON " + field.getKey() + " " + field.getValue()));
    facts.add("JSON requires " + json.get("required"));
    Stream.<Enum<?>[]>of(
            Matching.values(),
            TimeFormat.values(),
            Cycle.values(),
            Season.values(),
            Measure.values(),
            Scaling.Kind.values())
        .flatMap(Arrays::stream)
        .map(stored -> stored.getDeclaringClass().getSimpleName() + "." + stored.name())
        .forEach(name -> facts.add("A model stores " + name));
    return facts;
  }

  private static long fingerprint(String schema) {
    return SchemaNormalization.parsingFingerprint64(new Schema.Parser().parse(schema));
  }

  private static void addProtobufFields(String file, Set<String> facts) {
    String message = "";
    for (String line : SchemaFiles.published(file).lines().map(String::strip).toList()) {
      if (line.startsWith("message ")) {
        message = line.split(" ")[1];
      } else if (line.matches(".* = \\d+;")) {
        facts.add("Protobuf " + message + ": " + line);
      }
    }
  }
}

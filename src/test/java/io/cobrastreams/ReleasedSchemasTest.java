package io.cobrastreams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Released;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Consumers and stores hold bytes that name a schema, a field's number or a constant. */
class ReleasedSchemasTest {
  @Test
  void everyReleasedSchemaFieldAndStoredNameIsStillThere() throws IOException {
    assertThat(SchemaFacts.all()).containsAll(Released.facts("schemas"));
  }
}

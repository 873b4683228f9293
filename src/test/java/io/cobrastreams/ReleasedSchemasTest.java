package io.cobrastreams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.PredictionRecord;
import io.cobrastreams.avro.RowRecord;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;

/** Consumers of single-object Avro look a schema up by its fingerprint. */
class ReleasedSchemasTest {
  @Test
  void theSchemasOfRecordsKeepTheirFingerprints() {
    assertThat(SchemaNormalization.parsingFingerprint64(PredictionRecord.getClassSchema()))
        .isEqualTo(7005370230782583195L);
    assertThat(SchemaNormalization.parsingFingerprint64(RowRecord.getClassSchema()))
        .isEqualTo(8451651941612472726L);
  }
}

package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredExplanation;
import io.cobrastreams.avro.StoredRows;
import io.cobrastreams.explanation.ColumnGroups;
import io.cobrastreams.explanation.ColumnQuantiles;
import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.explanation.RowArchive;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.model.HistorySpec;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Maps what a model holds for explanations to its Avro record and back. */
final class StoredExplanations {
  private StoredExplanations() {}

  static StoredExplanation store(ExplanationParts parts) {
    RowArchive archive = parts.archive();
    return new StoredExplanation(
        Packed.of(parts.explainer().quantiles().vectors()),
        parts.meanLabel(),
        Packed.of(parts.rises()),
        archive == null
            ? null
            : new StoredRows(
                archive.others(),
                ByteBuffer.wrap(archive.bytes()),
                Packed.of(archive.ends()),
                parts.archived().stream().map(Packed::of).toList()));
  }

  static ExplanationParts restore(
      StoredExplanation stored, FeatureSchema schema, @Nullable HistorySpec historySpec) {
    ColumnGroups groups =
        new ColumnGroups(schema, historySpec == null ? List.of() : historySpec.derivedNames());
    StoredRows rows = stored.getRows();
    return new ExplanationParts(
        new Explainer(groups, new ColumnQuantiles(Packed.doubles(stored.getQuantiles()))),
        stored.getMeanLabel(),
        Packed.doubles(stored.getRises()),
        rows == null
            ? null
            : new RowArchive(
                schema, rows.getOthers(), bytes(rows.getCells()), Packed.ints(rows.getEnds())),
        rows == null ? List.of() : rows.getByCut().stream().map(Packed::ints).toList());
  }

  private static byte[] bytes(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }
}

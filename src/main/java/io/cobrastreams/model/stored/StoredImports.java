package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredImport;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.schema.ComputedColumn;
import io.cobrastreams.feature.schema.ComputedColumns;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.imported.ImportedColumn;
import io.cobrastreams.machine.imported.ImportedFile;
import java.nio.ByteBuffer;
import java.util.List;

/** Maps imported models to their Avro records and back. */
final class StoredImports {
  private StoredImports() {}

  static List<StoredImport> store(FeatureSchema schema) {
    return schema.computed().columns().stream()
        .map(ImportedColumn.class::cast)
        .map(
            column ->
                new StoredImport(
                    column.name(),
                    ByteBuffer.wrap(column.file().bytes()),
                    Packed.of(column.picks()),
                    column.logOdds(),
                    Packed.of(column.standIns())))
        .toList();
  }

  static ComputedColumns restore(List<StoredImport> stored) {
    return new ComputedColumns(stored.stream().map(StoredImports::column).toList(), false);
  }

  static ImportedFile file(StoredImport stored) {
    byte[] bytes = new byte[stored.getFile().remaining()];
    stored.getFile().get(bytes);
    return new ImportedFile(stored.getName(), bytes);
  }

  private static ComputedColumn column(StoredImport stored) {
    double[] standIns = Packed.doubles(stored.getStandIns());
    if (standIns.length == 0) {
      throw new IllegalArgumentException("an imported machine has no stand-in");
    }
    return new ImportedColumn(
        file(stored),
        Packed.columns(stored.getPicks(), 0, Classes.LIMIT),
        stored.getLogOdds(),
        standIns);
  }
}

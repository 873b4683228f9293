package io.cobrastreams.format.avro;

import io.cobrastreams.avro.RowRecord;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.format.wire.SchemaFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/**
 * Writers' schemas by fingerprint: our own row's, and those of a folder's .avsc files. An unknown
 * fingerprint makes it look for new files, so a schema can be added while records flow.
 */
public final class SchemaFolder {
  private static final long OURS =
      SchemaNormalization.parsingFingerprint64(RowRecord.getClassSchema());

  private final @Nullable Path folder;
  private final Map<Long, Schema> schemas = new HashMap<>();
  private final Map<Long, Schema> pythonSchemas = new HashMap<>();
  private Map<Path, String> texts = Map.of();

  /** Reads the folder, and fails if any schema in it is faulty. */
  public SchemaFolder(@Nullable Path folder) {
    this.folder = folder;
    refresh();
  }

  public synchronized Schema find(long fingerprint) {
    if (fingerprint == OURS) {
      return RowRecord.getClassSchema();
    }
    String trouble = "";
    if (!schemas.containsKey(fingerprint) && !pythonSchemas.containsKey(fingerprint)) {
      try {
        refresh();
      } catch (CobraException e) {
        trouble = " " + e.getMessage();
      }
    }
    Schema schema = schemas.getOrDefault(fingerprint, pythonSchemas.get(fingerprint));
    if (schema == null) {
      throw new BadRecordException(
          Reason.UNKNOWN_SCHEMA,
          "No known Avro schema has the fingerprint %016x. Put the writer's .avsc file in %s.%s"
              .formatted(fingerprint, folder == null ? "a --schema-dir" : folder, trouble));
    }
    return schema;
  }

  /** Returns the schema of records that name none. */
  public synchronized Schema only() {
    if (schemas.size() != 1) {
      throw new CobraException(
          "Bare Avro names no schema, so --schema-dir must hold exactly one, but it holds "
              + schemas.size()
              + ".");
    }
    return schemas.values().iterator().next();
  }

  private void refresh() {
    Map<Path, String> now = folder == null ? Map.of() : SchemaFiles.read(folder, ".avsc");
    if (now.equals(texts)) {
      return;
    }
    texts = now;
    // A file may use a type that another defines: go round until no more of them parse.
    Map<String, Schema> types = new HashMap<>();
    Map<Path, String> pending = new TreeMap<>(now);
    Map<Path, String> faults = new TreeMap<>();
    int before;
    do {
      before = pending.size();
      faults.clear();
      pending.entrySet().removeIf(file -> add(file.getKey(), file.getValue(), types, faults));
    } while (pending.size() < before);
    for (Map.Entry<Path, String> fault : faults.entrySet()) {
      throw new CobraException(fault.getKey() + ": " + fault.getValue());
    }
  }

  private boolean add(Path file, String text, Map<String, Schema> types, Map<Path, String> faults) {
    Schema.Parser parser = AvroSchemas.parser();
    Schema schema;
    try {
      schema = AvroSchemas.parse(parser, List.of(text));
    } catch (BadRecordException alone) {
      try {
        parser = AvroSchemas.parser().addTypes(types.values());
        schema = AvroSchemas.parse(parser, List.of(text));
      } catch (BadRecordException withOthers) {
        faults.put(file, String.valueOf(alone.getMessage()));
        return false;
      }
    }
    types.putAll(parser.getTypes());

    Schema twin = schemas.putIfAbsent(SchemaNormalization.parsingFingerprint64(schema), schema);
    if (twin != null && !meanings(twin).equals(meanings(schema))) {
      faults.put(
          file,
          "Another schema has the same fingerprint but other logical types or scales, so their"
              + " records cannot be told apart. Rename one of the two record types.");
      return false;
    }
    pythonSchemas.putIfAbsent(PythonFingerprint.of(schema), schema);
    return true;
  }

  /** Lists what a fingerprint leaves out and a reader needs. */
  private static List<String> meanings(Schema schema) {
    List<String> meanings = new ArrayList<>();
    collectMeanings(schema, new HashSet<>(), meanings);
    return meanings;
  }

  private static void collectMeanings(Schema schema, Set<String> records, List<String> meanings) {
    List<Schema> parts =
        switch (schema.getType()) {
          case RECORD ->
              records.add(schema.getFullName())
                  ? schema.getFields().stream().map(Schema.Field::schema).toList()
                  : List.of();
          case UNION -> schema.getTypes();
          case ARRAY -> List.of(schema.getElementType());
          case MAP -> List.of(schema.getValueType());
          default -> List.of();
        };
    meanings.add(LogicalValues.typeOf(schema) + LogicalValues.scaleOf(schema));
    parts.forEach(part -> collectMeanings(part, records, meanings));
  }
}

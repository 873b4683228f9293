package io.cobrastreams.format.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.RowRecord;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.FlatNames;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.AvroSteps.Step;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.format.wire.ChangeEvents;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads the records of one writer's schema as rows. Immutable. */
public final class AvroRows {
  private final Schema schema;
  private final @Nullable Step record;
  private final List<Step> changeEventFields;

  /** Whether these are the events of Debezium's MongoDB connector, whose rows are JSON text. */
  private final boolean holdsDocuments;

  /** Compiles a schema, once for all its records. */
  public AvroRows(Schema schema) {
    this.schema = schema;
    AvroSteps steps = new AvroSteps();
    holdsDocuments =
        isChangeEvent(schema, Schema.Type.STRING)
            && schema.getField("source") != null
            && schema.getField("source").schema().getType() == Schema.Type.RECORD;
    if (holdsDocuments || isChangeEvent(schema, Schema.Type.RECORD)) {
      record = null;
      changeEventFields =
          schema.getFields().stream().map(field -> steps.compile(field.schema())).toList();
    } else {
      boolean ours = schema.equals(RowRecord.getClassSchema());
      record = steps.compile(ours ? schema.getField("cells").schema() : schema);
      changeEventFields = List.of();
    }
  }

  /**
   * Reads the next record; null if it is a delete. A change event is also told to {@code changes}.
   */
  public @Nullable Row read(AvroInput in, Row.Builder builder, Consumer<ChangeEvent> changes) {
    in.startRecord();
    Row row = record == null ? readChangeEvent(in, builder, changes) : read(record, in, builder);
    if (row == null) {
      return null;
    }

    if (row.size() > 0 && isNameless(row.name(0))) {
      throw new BadRecordException(
          Reason.UNREADABLE,
          "The record is an Avro "
              + schema.getType().getName()
              + ", but must be a record of named features.");
    }
    return ChangeEvents.applyMarks(row, changes);
  }

  /** Reads a value that is one number, as a label may be; NaN if it is anything else. */
  public double readNumber(AvroInput in, Row.Builder builder) {
    Row cell = readLoneCell(in, builder);
    return cell == null ? Double.NaN : cell.number(0);
  }

  /** Reads a value that is one string, symbol or boolean; empty if it is anything else. */
  public String readWord(AvroInput in, Row.Builder builder) {
    Row cell = readLoneCell(in, builder);
    return cell == null ? "" : cell.text(0);
  }

  private @Nullable Row readLoneCell(AvroInput in, Row.Builder builder) {
    if (record == null || schema.getType() == Schema.Type.RECORD) {
      return null;
    }
    Row row = read(record, in, builder);
    in.requireEnd();
    return row.size() == 1 && row.name(0).isEmpty() ? row : null;
  }

  private boolean isNameless(String first) {
    return schema.getType() != Schema.Type.RECORD && (first.isEmpty() || first.equals("[0]"));
  }

  private @Nullable Row readChangeEvent(
      AvroInput in, Row.Builder builder, Consumer<ChangeEvent> changes) {
    Row before = null;
    Row after = null;
    String op = "";
    for (Schema.Field field : schema.getFields()) {
      Row value = read(changeEventFields.get(field.pos()), in, builder);
      if (holdsDocuments
          && field.name().matches("before|after")
          && value.size() == 1
          && value.isText(0)) {
        value =
            Objects.requireNonNullElse(
                new JsonRows(builder).read(value.text(0).getBytes(UTF_8), 0, change -> {}), value);
      }
      boolean isRow = value.size() > 0 && !value.name(0).isEmpty();
      if (field.name().equals("op")) {
        op = value.size() == 1 ? value.text(0) : "";
      } else if (field.name().equals("before") && isRow) {
        before = value;
      } else if (field.name().equals("after") && isRow) {
        after = value;
      }
    }
    Optional<Row> earlier = Optional.ofNullable(before);
    changes.accept(new ChangeEvent(op, () -> earlier));
    if (!ChangeEvents.carriesRow(op)) {
      return null;
    }
    if (after == null) {
      throw ChangeEvents.noRow();
    }
    return after;
  }

  private static Row read(Step step, AvroInput in, Row.Builder builder) {
    step.read(in, FlatNames.ROOT, builder.clear());
    return builder.build();
  }

  private static boolean isChangeEvent(Schema schema, Schema.Type rowType) {
    if (schema.getType() != Schema.Type.RECORD
        || schema.getField("op") == null
        || schema.getField("before") == null
        || schema.getField("after") == null) {
      return false;
    }
    Schema after = schema.getField("after").schema();
    List<Schema> branches = after.isUnion() ? after.getTypes() : List.of(after);
    return branches.stream().anyMatch(branch -> branch.getType() == rowType);
  }
}

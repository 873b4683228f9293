package io.cobrastreams.format.avro;

import io.cobrastreams.feature.FlatNames;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Row;
import java.util.Base64;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.apache.avro.Schema;

/** Compiles a writer's schema into steps that read its values straight into a row. */
final class AvroSteps {
  /** Reads one value, as a cell named {@code name} or as several named after it. */
  @FunctionalInterface
  interface Step {
    void read(AvroInput in, String name, Row.Builder row);
  }

  // Spares the stack. Records are held to the depth limit as they are read.
  private static final int MAX_NESTING = 200;

  // A record may contain itself, so its step is known before its fields are compiled.
  private final IdentityHashMap<Schema, Step> records = new IdentityHashMap<>();

  private int nesting;

  Step compile(Schema schema) {
    if (++nesting > MAX_NESTING) {
      throw Limits.tooDeep();
    }
    Step step = compileType(schema);
    nesting--;
    return step;
  }

  private Step compileType(Schema schema) {
    return switch (schema.getType()) {
      case NULL -> (in, name, row) -> row.missing(name);
      case BOOLEAN -> (in, name, row) -> row.text(name, Boolean.toString(in.readBoolean()));
      case INT, LONG -> integer(schema);
      case FLOAT -> (in, name, row) -> row.number(name, in.readFloat());
      case DOUBLE -> (in, name, row) -> row.number(name, in.readDouble());
      case STRING -> (in, name, row) -> row.text(name, in.readString());
      case BYTES -> binary(schema, AvroInput::readBytes);
      case FIXED -> binary(schema, in -> in.readFixed(schema.getFixedSize()));
      case ENUM -> symbol(schema.getEnumSymbols());
      case UNION -> union(schema.getTypes().stream().map(this::compile).toArray(Step[]::new));
      case ARRAY -> array(compile(schema.getElementType()));
      case MAP -> map(compile(schema.getValueType()));
      case RECORD ->
          LogicalValues.isVariableScaleDecimal(schema)
              ? AvroSteps::readScaledDecimal
              : record(schema);
    };
  }

  private static Step integer(Schema schema) {
    LongFunction<String> dates = LogicalValues.dateWriter(LogicalValues.typeOf(schema));
    return dates == null
        ? (in, name, row) -> LogicalValues.addInteger(row, name, in.readLong())
        : (in, name, row) -> row.text(name, dates.apply(in.readLong()));
  }

  private static Step binary(Schema schema, Function<AvroInput, byte[]> reader) {
    if (LogicalValues.typeOf(schema).equals("big-decimal")) {
      return (in, name, row) -> {
        AvroInput inner = new AvroInput(reader.apply(in), 0);
        row.number(name, LogicalValues.decimal(name, inner.readBytes(), inner.readLong()));
      };
    }
    if (!LogicalValues.isDecimal(schema)) {
      return (in, name, row) ->
          row.text(name, Base64.getEncoder().encodeToString(reader.apply(in)));
    }
    long scale = LogicalValues.scaleOf(schema);
    return (in, name, row) ->
        row.number(name, LogicalValues.decimal(name, reader.apply(in), scale));
  }

  private static void readScaledDecimal(AvroInput in, String name, Row.Builder row) {
    long scale = in.readLong();
    row.number(name, LogicalValues.decimal(name, in.readBytes(), scale));
  }

  private static Step symbol(List<String> symbols) {
    return (in, name, row) -> row.text(name, symbols.get(in.readIndex(symbols.size())));
  }

  private static Step union(Step[] branches) {
    return (in, name, row) -> branches[in.readIndex(branches.length)].read(in, name, row);
  }

  private static Step array(Step items) {
    return (in, name, row) -> {
      in.enter();
      long index = 0;
      for (long left = in.readBlockCount(); left > 0; left = in.readBlockCount()) {
        for (; left > 0; left--) {
          items.read(in, FlatNames.element(name, index++), row);
        }
      }
      in.leave();
    };
  }

  private static Step map(Step values) {
    return (in, name, row) -> {
      in.enter();
      for (long left = in.readBlockCount(); left > 0; left = in.readBlockCount()) {
        for (; left > 0; left--) {
          values.read(in, FlatNames.field(name, in.readString()), row);
        }
      }
      in.leave();
    };
  }

  private Step record(Schema schema) {
    Step known = records.get(schema);
    if (known != null) {
      return known;
    }
    String[] names = schema.getFields().stream().map(Schema.Field::name).toArray(String[]::new);
    Step[] fields = new Step[names.length];
    Step step =
        (in, name, row) -> {
          in.enter();
          for (int field = 0; field < fields.length; field++) {
            fields[field].read(in, FlatNames.field(name, names[field]), row);
          }
          in.leave();
        };
    records.put(schema, step);
    for (Schema.Field field : schema.getFields()) {
      fields[field.pos()] = compile(field.schema());
    }
    return step;
  }
}

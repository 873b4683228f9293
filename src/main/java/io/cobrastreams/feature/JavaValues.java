package io.cobrastreams.feature;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.AbstractList;
import java.util.Base64;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/** Flattens Java objects into the cells that the same record has when it is read from bytes. */
final class JavaValues {
  private static final Schema UNDECLARED = Schema.create(Schema.Type.NULL);

  private final Row.Builder row = Row.builder();

  /** Whether every value so far means what its text does. */
  private boolean plain = true;

  private JavaValues() {}

  static Row rowOf(Map<String, ? extends @Nullable Object> cells) {
    JavaValues values = new JavaValues();
    values.addEntries(FlatNames.ROOT, cells, UNDECLARED, 1);
    Row row = values.row.build();
    if (values.plain) {
      return row;
    }
    // Made at once, since the caller may change the map afterwards.
    Row texts = asTexts(cells);
    return row.withLiteral(() -> texts);
  }

  static Row rowOf(IndexedRecord record) {
    JavaValues values = new JavaValues();
    values.addFields(FlatNames.ROOT, record, 1);
    return values.row.build();
  }

  private static Row asTexts(Map<String, ? extends @Nullable Object> cells) {
    Row.Builder row = Row.builder();
    cells.forEach((name, value) -> CellValues.add(row, name, value));
    return row.build();
  }

  private void add(String name, @Nullable Object value, Schema declared, int depth) {
    if (value == null) {
      row.missing(name);
    } else if (value instanceof Number number) {
      addNumber(name, number, declared);
    } else if (value instanceof CharSequence || value instanceof Boolean) {
      row.text(name, value.toString());
    } else {
      plain = false;
      addObject(name, value, declared, depth + 1);
    }
  }

  private void addObject(String name, Object value, Schema declared, int depth) {
    if (value instanceof Optional<?> optional) {
      add(name, optional.orElse(null), declared, depth - 1);
    } else if (value instanceof Map<?, ?> map) {
      Schema type = branch(declared, Schema.Type.MAP);
      addEntries(name, map, type.equals(UNDECLARED) ? type : type.getValueType(), depth);
    } else if (value instanceof Collection<?> items) {
      Schema type = branch(declared, Schema.Type.ARRAY);
      addItems(name, items, type.equals(UNDECLARED) ? type : type.getElementType(), depth);
    } else if (value instanceof IndexedRecord record) {
      addFields(name, record, depth);
    } else if (value instanceof GenericFixed fixed) {
      addBytes(name, fixed.bytes(), fixed.getSchema());
    } else if (value instanceof byte[] || value instanceof ByteBuffer) {
      addBytes(name, bytesOf(value), branch(declared, Schema.Type.BYTES));
    } else if (value.getClass().isArray()) {
      addItems(name, itemsOf(value), UNDECLARED, depth);
    } else {
      row.text(name, textOf(value));
    }
  }

  private void addNumber(String name, Number number, Schema declared) {
    if (number instanceof Double exact) {
      row.number(name, exact);
    } else if (number instanceof Long || number instanceof Integer) {
      Schema type = branch(declared, number instanceof Long ? Schema.Type.LONG : Schema.Type.INT);
      LongFunction<String> dates = LogicalValues.dateWriter(LogicalValues.typeOf(type));
      if (dates == null) {
        LogicalValues.addInteger(row, name, number.longValue());
      } else {
        row.text(name, dates.apply(number.longValue()));
      }
    } else {
      // By its digits, as JSON has it: 0.1f is 0.1, which its double value is not.
      row.number(name, Cells.parse(number.toString()));
    }
  }

  private void addBytes(String name, byte[] bytes, Schema type) {
    if (LogicalValues.isDecimal(type)) {
      row.number(name, LogicalValues.decimal(name, bytes, LogicalValues.scaleOf(type)));
    } else {
      row.text(name, Base64.getEncoder().encodeToString(bytes));
    }
  }

  private void addEntries(String parent, Map<?, ?> map, Schema values, int depth) {
    Limits.checkDepth(depth);
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      add(FlatNames.field(parent, String.valueOf(entry.getKey())), entry.getValue(), values, depth);
    }
  }

  private void addItems(String parent, Collection<?> items, Schema type, int depth) {
    Limits.checkDepth(depth);
    int index = 0;
    for (Object item : items) {
      add(FlatNames.element(parent, index++), item, type, depth);
    }
  }

  private void addFields(String parent, IndexedRecord record, int depth) {
    Limits.checkDepth(depth);
    if (LogicalValues.isVariableScaleDecimal(record.getSchema())
        && record.get(0) instanceof Integer scale) {
      row.number(parent, LogicalValues.decimal(parent, bytesOf(record.get(1)), scale));
      return;
    }
    for (Schema.Field field : record.getSchema().getFields()) {
      add(FlatNames.field(parent, field.name()), record.get(field.pos()), field.schema(), depth);
    }
  }

  /** Returns a schema, or its union's branch, if that is of this type. */
  private static Schema branch(Schema schema, Schema.Type type) {
    for (Schema branch : schema.isUnion() ? schema.getTypes() : List.of(schema)) {
      if (branch.getType() == type) {
        return branch;
      }
    }
    return UNDECLARED;
  }

  private static byte[] bytesOf(Object value) {
    if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return bytes;
    }
    return (byte[]) value;
  }

  private static List<Object> itemsOf(Object array) {
    return new AbstractList<>() {
      @Override
      public Object get(int index) {
        return Array.get(array, index);
      }

      @Override
      public int size() {
        return Array.getLength(array);
      }
    };
  }

  @SuppressWarnings("JavaUtilDate") // Connect and JDBC still hand these out.
  private static String textOf(Object value) {
    if (value instanceof LocalDateTime time) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }
    if (value instanceof OffsetDateTime time) {
      return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
    }
    if (value instanceof ZonedDateTime time) {
      return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
    }
    // JDBC's subclasses print as the database has them.
    if (value.getClass() == Date.class) {
      return Instant.ofEpochMilli(((Date) value).getTime()).toString();
    }
    return value.toString();
  }
}

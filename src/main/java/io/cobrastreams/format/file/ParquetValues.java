package io.cobrastreams.format.file;

import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.format.file.ParquetTrees.Revised;
import io.cobrastreams.format.text.Notes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.BsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.GeographyLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.GeometryLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Assembles Parquet's records as maps, lists and values. */
final class ParquetValues extends RecordMaterializer<Map<String, @Nullable Object>> {
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  private static final int DAYS_OF_A_MONTH = 30;

  private final Notes notes;
  private final GroupReader root;
  private long bytes;

  ParquetValues(GroupType schema, Notes notes) {
    this.notes = notes;
    root = new GroupReader(schema, 1, false, record -> bytes = 0);
  }

  @Override
  public GroupConverter getRootConverter() {
    return root;
  }

  @Override
  public Map<String, @Nullable Object> getCurrentRecord() {
    return root.fields;
  }

  private void count(int size) {
    bytes += size;
    if (bytes > Limits.RECORD_BYTES) {
      throw Limits.tooLong();
    }
  }

  private final class GroupReader extends GroupConverter {
    private final GroupType type;
    private final boolean wrapsItem;
    private final Consumer<@Nullable Object> parent;
    private final List<Converter> children = new ArrayList<>();
    private Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    private Map<String, List<@Nullable Object>> repeated = Map.of();

    GroupReader(GroupType type, int depth, boolean inList, Consumer<@Nullable Object> parent) {
      Limits.checkDepth(depth / 2); // a list or a map takes two levels
      this.type = type;
      this.parent = parent;
      // Older writers leave out the group around each item, and show it by these names.
      wrapsItem = inList && type.getFieldCount() == 1 && !type.getName().matches("array|.*_tuple");
      for (Type field : type.getFields()) {
        Consumer<@Nullable Object> sink = value -> put(field, value);
        children.add(
            field.isPrimitive()
                ? new ValueReader(field.asPrimitiveType(), sink)
                : new GroupReader(field.asGroupType(), depth + 1, isList(), sink));
      }
    }

    private boolean isList() {
      return type.getLogicalTypeAnnotation() instanceof ListLogicalTypeAnnotation;
    }

    private void put(Type field, @Nullable Object value) {
      count(Long.BYTES);
      if (field.isRepetition(Type.Repetition.REPEATED)) {
        List<@Nullable Object> items =
            repeated.computeIfAbsent(field.getName(), name -> new ArrayList<>());
        items.add(value);
        fields.put(field.getName(), items);
      } else {
        fields.put(field.getName(), value);
      }
    }

    @Override
    public Converter getConverter(int field) {
      return children.get(field);
    }

    @Override
    public void start() {
      fields = new LinkedHashMap<>();
      repeated = new LinkedHashMap<>();
      for (Type field : type.getFields()) {
        fields.put(
            field.getName(), field.isRepetition(Type.Repetition.REPEATED) ? List.of() : null);
      }
    }

    @Override
    public void end() {
      if (isList() || wrapsItem) {
        parent.accept(fields.get(type.getFieldName(0)));
      } else if (type.getLogicalTypeAnnotation() instanceof MapLogicalTypeAnnotation) {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (Object entry : repeated.getOrDefault(type.getFieldName(0), List.of())) {
          Object[] pair =
              entry instanceof Map<?, ?> both
                  ? Arrays.copyOf(both.values().toArray(), 2)
                  : new Object[2];
          map.put(
              pair[0] instanceof byte[] name ? ParquetTrees.textOf(name) : String.valueOf(pair[0]),
              pair[1]);
        }
        parent.accept(map);
      } else {
        parent.accept(fields);
      }
    }
  }

  private final class ValueReader extends PrimitiveConverter {
    private final PrimitiveType type;
    private final @Nullable LogicalTypeAnnotation meaning;
    private final @Nullable LongFunction<String> dates;
    private final Consumer<@Nullable Object> parent;

    ValueReader(PrimitiveType type, Consumer<@Nullable Object> parent) {
      this.type = type;
      this.parent = parent;
      meaning = type.getLogicalTypeAnnotation();
      String inAvro = meaning instanceof DateLogicalTypeAnnotation ? "date" : "";
      if (meaning instanceof TimestampLogicalTypeAnnotation time) {
        inAvro =
            (time.isAdjustedToUTC() ? "" : "local-")
                + "timestamp-"
                + time.getUnit().name().toLowerCase(Locale.ROOT);
      }
      dates = LogicalValues.dateWriter(inAvro);
    }

    @Override
    public void addBoolean(boolean value) {
      parent.accept(value);
    }

    @Override
    public void addDouble(double value) {
      parent.accept(value);
    }

    @Override
    public void addFloat(float value) {
      parent.accept(value);
    }

    @Override
    public void addInt(int value) {
      addLong(isUnsigned() ? Integer.toUnsignedLong(value) : value);
    }

    @Override
    public void addLong(long value) {
      if (dates != null) {
        parent.accept(dates.apply(value));
      } else if (meaning instanceof TimeLogicalTypeAnnotation time) {
        Duration ofDay = Duration.of(value, ChronoUnit.valueOf(time.getUnit().name()));
        parent.accept(new Revised(TextNode.valueOf(ClockText.of(ofDay)), value));
      } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
        parent.accept(BigDecimal.valueOf(value, decimal.getScale()));
      } else {
        parent.accept(
            value < 0 && isUnsigned()
                ? new BigInteger(Long.toUnsignedString(value))
                : (Object) value);
      }
    }

    private boolean isUnsigned() {
      return meaning instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
    }

    @Override
    public void addBinary(Binary value) {
      count(value.length());
      if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
        parent.accept(LogicalValues.decimal(type.getName(), value.getBytes(), decimal.getScale()));
      } else if (meaning instanceof UUIDLogicalTypeAnnotation) {
        ByteBuffer bits = value.toByteBuffer().slice();
        parent.accept(new UUID(bits.getLong(), bits.getLong()));
      } else if (meaning instanceof Float16LogicalTypeAnnotation) {
        parent.accept(LogicalValues.halfPrecision(littleEndian(value).getShort()));
      } else if (type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96) {
        // Spark's timestamp: the nanoseconds of the day, then the Julian day, in UTC.
        ByteBuffer time = littleEndian(value);
        LocalDate day = LocalDate.ofEpochDay(time.getInt(Long.BYTES) - JULIAN_DAY_OF_EPOCH);
        parent.accept(day.atStartOfDay(ZoneOffset.UTC).plusNanos(time.getLong(0)).toInstant());
      } else if (meaning instanceof IntervalLogicalTypeAnnotation) {
        parent.accept(
            new Revised(
                DoubleNode.valueOf(seconds(littleEndian(value))), value.toStringUsingUTF8()));
      } else if (meaning instanceof GeometryLogicalTypeAnnotation
          || meaning instanceof GeographyLogicalTypeAnnotation
          || meaning instanceof BsonLogicalTypeAnnotation) {
        notes.add(
            Cells.quote(type.getName())
                + " holds shapes or BSON, which cannot be read, so its cells are gaps.");
        parent.accept(new Revised(NullNode.getInstance(), value.toStringUsingUTF8()));
      } else {
        parent.accept(meaning == null ? value.getBytes() : value.toStringUsingUTF8());
      }
    }

    /** An interval counts months, days and milliseconds, each without a sign. */
    private static double seconds(ByteBuffer interval) {
      long days =
          DAYS_OF_A_MONTH * Integer.toUnsignedLong(interval.getInt())
              + Integer.toUnsignedLong(interval.getInt());
      return Duration.ofDays(days).toSeconds() + Integer.toUnsignedLong(interval.getInt()) / 1e3;
    }

    private static ByteBuffer littleEndian(Binary value) {
      return value.toByteBuffer().slice().order(ByteOrder.LITTLE_ENDIAN);
    }
  }
}

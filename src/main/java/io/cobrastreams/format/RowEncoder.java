package io.cobrastreams.format;

import io.cobrastreams.avro.RowRecord;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.format.wire.ByteWriter;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** Writes a row so that {@link RecordDecoder} reads the same cells back. */
public final class RowEncoder {
  private static final byte[] FRAME = Framing.singleObject(RowRecord.getClassSchema());
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(?:0|[1-9]\\d{0,99})(?:\\.\\d{1,99})?(?:[eE][+-]?\\d{1,3})?");

  // The branches of a cell in schemas/row.avsc.
  private static final int NULL = 0;
  private static final int DOUBLE = 1;
  private static final int STRING = 2;

  private RowEncoder() {}

  /** Returns a flat JSON object. */
  public static byte[] json(Row row) {
    return json(row, row::isMissing);
  }

  /** Does the same, but keeps texts such as NA, since only a model knows whether they are gaps. */
  public static byte[] jsonAsWritten(Row row) {
    return json(row, cell -> !row.isNumber(cell) && row.text(cell).isEmpty());
  }

  private static byte[] json(Row row, IntPredicate isNull) {
    ByteWriter out = new ByteWriter().ascii("{");
    for (int cell = 0; cell < row.size(); cell++) {
      out.ascii(cell == 0 ? "" : ",").jsonString(row.name(cell)).ascii(":");
      String text = row.text(cell);
      if (isNull.test(cell)) {
        out.ascii("null");
      } else if ((!row.isText(cell) && Double.isFinite(row.number(cell)))
          || JSON_NUMBER.matcher(text).matches()) {
        out.ascii(text);
      } else {
        out.jsonString(text);
      }
    }
    return out.ascii("}").take();
  }

  /** Returns single-object Avro by schemas/row.avsc. */
  public static byte[] avro(Row row) {
    ByteWriter out = new ByteWriter().raw(FRAME).avroStart(row.size());
    for (int cell = 0; cell < row.size(); cell++) {
      out.avroString(row.name(cell));
      if (!row.isNumber(cell) && row.text(cell).isEmpty()) {
        out.avroLong(NULL);
      } else if (row.isNumber(cell) && !hasDigitsToKeep(row, cell)) {
        out.avroLong(DOUBLE).avroDouble(row.number(cell));
      } else {
        out.avroLong(STRING).avroString(row.text(cell));
      }
    }
    return out.avroEnd().take();
  }

  /** A double would lose a postcode's leading zero, and the end of a long id. */
  private static boolean hasDigitsToKeep(Row row, int cell) {
    return Matching.isCode(row, cell) || (row.isText(cell) && Math.abs(row.number(cell)) >= 0x1p53);
  }
}

package io.cobrastreams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A tensor of the protocol's binary extension: little-endian elements, each text behind its length.
 * It is read where it lies, since a copy as doubles could be eight times the request.
 */
final class BinaryTensor implements TensorData {
  private final String datatype;
  private final ByteBuffer bytes;
  private final int width;
  private final int[] textStarts;

  BinaryTensor(String name, String datatype, ByteBuffer data) {
    this.datatype = datatype;
    bytes = data.slice().order(ByteOrder.LITTLE_ENDIAN);
    width =
        switch (datatype) {
          case "BYTES" -> 0;
          case "BOOL" -> 1;
          default -> Integer.parseInt(datatype.replaceAll("\\D", "")) / Byte.SIZE;
        };
    textStarts = width == 0 ? findTexts(name) : new int[0];
    if (width > 0 && bytes.limit() % width != 0) {
      throw endsMidway(name);
    }
  }

  @Override
  public int size() {
    return width == 0 ? textStarts.length : bytes.limit() / width;
  }

  @Override
  public boolean isLaidOutAs(List<Long> shape) {
    return true;
  }

  @Override
  public void addTo(Row.Builder row, String name, int element) {
    int at = element * width;
    switch (datatype) {
      case "BYTES" -> row.text(name, text(textStarts[element]));
      case "BOOL" -> row.text(name, Boolean.toString(bytes.get(at) != 0));
      case "FP64" -> row.number(name, bytes.getDouble(at));
      case "FP32" -> row.number(name, bytes.getFloat(at));
      case "FP16" -> row.number(name, LogicalValues.halfPrecision(bytes.getShort(at)));
      case "INT8" -> row.number(name, bytes.get(at));
      case "INT16" -> row.number(name, bytes.getShort(at));
      case "INT32" -> row.number(name, bytes.getInt(at));
      case "INT64" -> LogicalValues.addInteger(row, name, bytes.getLong(at));
      case "UINT8" -> row.number(name, Byte.toUnsignedInt(bytes.get(at)));
      case "UINT16" -> row.number(name, Short.toUnsignedInt(bytes.getShort(at)));
      case "UINT32" ->
          LogicalValues.addInteger(row, name, Integer.toUnsignedLong(bytes.getInt(at)));
      default -> LogicalValues.addUnsigned(row, name, bytes.getLong(at));
    }
  }

  private int[] findTexts(String name) {
    IntStream.Builder starts = IntStream.builder();
    for (int at = 0; at < bytes.limit(); at += Integer.BYTES + bytes.getInt(at)) {
      int left = bytes.limit() - at - Integer.BYTES;
      if (left < 0 || Integer.compareUnsigned(bytes.getInt(at), left) > 0) {
        throw endsMidway(name);
      }
      starts.add(at);
    }
    return starts.build().toArray();
  }

  private String text(int at) {
    return UTF_8.decode(bytes.slice(at + Integer.BYTES, bytes.getInt(at))).toString();
  }

  private static Refusal endsMidway(String name) {
    return Refusal.badRequest(
        "The binary data of the tensor " + Cells.quote(name) + " ends inside an element.");
  }
}

package io.cobrastreams.machine.imported;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.TensorInfo;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One input of an ONNX graph, which holds one or more columns of a record. */
record OnnxFeed(String name, OnnxJavaType type, long[] shape, List<Input> columns) {
  private static final Set<OnnxJavaType> TYPES =
      Set.of(
          OnnxJavaType.FLOAT,
          OnnxJavaType.DOUBLE,
          OnnxJavaType.INT32,
          OnnxJavaType.INT64,
          OnnxJavaType.BOOL,
          OnnxJavaType.STRING);

  /** Takes the names that the file's metadata gives the columns, or none. */
  static OnnxFeed of(NodeInfo node, List<String> names) {
    if (!(node.getInfo() instanceof TensorInfo tensor)
        || !TYPES.contains(tensor.type)
        || tensor.getShape().length < 1
        || tensor.getShape().length > 2) {
      throw unsuitable(node);
    }
    long[] shape = tensor.getShape();
    shape[0] = 1;
    long width = shape[shape.length - 1];
    if (width < 1 || width >= Row.MAX_CELLS) {
      throw unsuitable(node);
    }
    if (!names.isEmpty() && names.size() != width) {
      throw new CobraException(
          "Its feature_names are %s, but it reads %s columns.".formatted(names.size(), width));
    }
    List<Input> columns =
        IntStream.range(0, (int) width)
            .mapToObj(
                at ->
                    !names.isEmpty()
                        ? names.get(at)
                        : node.getName() + (width == 1 ? "" : "[" + at + "]"))
            .map(
                name ->
                    tensor.type == OnnxJavaType.STRING
                        ? Input.ofLevels(name, List.of())
                        : Input.ofNumbers(name))
            .toList();
    return new OnnxFeed(node.getName(), tensor.type, shape, columns);
  }

  private static CobraException unsuitable(NodeInfo node) {
    return new CobraException(
        "Its input %s is not a table of numbers or texts with a fixed number of columns."
            .formatted(Cells.quote(node.getName())));
  }

  /** Takes the cell of each of its columns, or -1. A gap is NaN, or the empty text. */
  OnnxTensor tensor(Row row, int[] cells) throws OrtException {
    if (type == OnnxJavaType.STRING) {
      String[] texts = new String[cells.length];
      Arrays.setAll(texts, at -> cells[at] < 0 ? "" : row.text(cells[at]));
      return OnnxTensor.createTensor(OnnxSession.RUNTIME, texts, shape);
    }
    ByteBuffer bytes = ByteBuffer.allocate(cells.length * type.size).order(ByteOrder.nativeOrder());
    for (int at = 0; at < cells.length; at++) {
      double value = columns.get(at).value(row, cells[at]);
      switch (type) {
        case FLOAT -> bytes.putFloat((float) value);
        case DOUBLE -> bytes.putDouble(value);
        case INT32 -> bytes.putInt((int) whole(value, at));
        case INT64 -> bytes.putLong(whole(value, at));
        default -> bytes.put((byte) (whole(value, at) == 0 ? 0 : 1));
      }
    }
    bytes.flip();
    OrtEnvironment runtime = OnnxSession.RUNTIME;
    return switch (type) {
      case FLOAT -> OnnxTensor.createTensor(runtime, bytes.asFloatBuffer(), shape);
      case DOUBLE -> OnnxTensor.createTensor(runtime, bytes.asDoubleBuffer(), shape);
      case INT32 -> OnnxTensor.createTensor(runtime, bytes.asIntBuffer(), shape);
      case INT64 -> OnnxTensor.createTensor(runtime, bytes.asLongBuffer(), shape);
      default -> OnnxTensor.createTensor(runtime, bytes, shape, type);
    };
  }

  private long whole(double value, int at) {
    if (value != Math.rint(value)) {
      throw new BadRecordException(
          BadRecordException.Reason.BAD_VALUE,
          "%s is %s, where the model needs a whole number."
              .formatted(
                  Cells.quote(columns.get(at).name()),
                  Double.isNaN(value) ? "missing" : Cells.spell(value)));
    }
    return (long) value;
  }
}

package io.cobrastreams.machine.imported;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds a classifier's class names in an ONNX file, since ONNX Runtime does not tell them. It reads
 * the Protobuf wire by hand, so that a library user needs no second optional dependency.
 */
final class OnnxClassNames {
  // Field numbers of onnx.proto: in a model, a graph, a node and, the last three, an attribute.
  private static final int GRAPH = 7;
  private static final int NODE = 1;
  private static final int ATTRIBUTE = 5;
  private static final int NAME = 1;
  private static final int INTS = 8;
  private static final int STRINGS = 9;

  private OnnxClassNames() {}

  /** Returns the names in the order of the probabilities, or none if the file has none. */
  static List<String> in(byte[] file) {
    return fields(ByteBuffer.wrap(file), GRAPH).stream()
        .flatMap(graph -> fields(graph, NODE).stream())
        .flatMap(node -> fields(node, ATTRIBUTE).stream())
        .filter(
            attribute -> texts(attribute, NAME).anyMatch(name -> name.startsWith("classlabels_")))
        .map(attribute -> Stream.concat(texts(attribute, STRINGS), numbers(attribute)).toList())
        .reduce(List.of(), (earlier, later) -> later.isEmpty() ? earlier : later);
  }

  private static Stream<String> texts(ByteBuffer message, int number) {
    return fields(message, number).stream().map(text -> UTF_8.decode(text).toString());
  }

  private static Stream<String> numbers(ByteBuffer attribute) {
    Stream.Builder<String> numbers = Stream.builder();
    for (ByteBuffer packed : fields(attribute, INTS)) {
      while (packed.hasRemaining()) {
        numbers.add(Long.toString(varint(packed)));
      }
    }
    return numbers.build();
  }

  /** Returns the bytes of each of a message's fields that has this number. */
  private static List<ByteBuffer> fields(ByteBuffer message, int number) {
    List<ByteBuffer> found = new ArrayList<>();
    for (ByteBuffer in = message.slice(); in.hasRemaining(); ) {
      long tag = varint(in);
      long length =
          switch ((int) tag & 7) {
            case 0 -> varintLength(in.slice());
            case 1 -> Long.BYTES;
            case 2 -> varint(in);
            case 5 -> Integer.BYTES;
            default -> throw new IllegalArgumentException("it is not Protobuf");
          };
      if (length < 0 || length > in.remaining()) {
        throw new IllegalArgumentException("it ends early");
      }
      if (tag >>> 3 == number) {
        found.add(in.slice(in.position(), (int) length));
      }
      in.position(in.position() + (int) length);
    }
    return found;
  }

  private static int varintLength(ByteBuffer in) {
    varint(in);
    return in.position();
  }

  private static long varint(ByteBuffer in) {
    long value = 0;
    for (int shift = 0; in.hasRemaining(); shift += 7) {
      byte next = in.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new IllegalArgumentException("it ends early");
  }
}

package io.cobrastreams.model.stored;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/** Long arrays as little-endian bytes. As Avro arrays they would be boxed, number by number. */
public final class Packed {
  /** Above anything that training makes, and low enough that sums stay finite. */
  private static final double LARGEST = 1e250;

  private Packed() {}

  public static ByteBuffer of(double[] numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * numbers.length);
    littleEndian(bytes).asDoubleBuffer().put(numbers);
    return bytes;
  }

  public static ByteBuffer of(int[] numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * numbers.length);
    littleEndian(bytes).asIntBuffer().put(numbers);
    return bytes;
  }

  public static ByteBuffer of(long[] numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * numbers.length);
    littleEndian(bytes).asLongBuffer().put(numbers);
    return bytes;
  }

  public static List<ByteBuffer> of(double[][] arrays) {
    return Arrays.stream(arrays).map(Packed::of).toList();
  }

  public static long[] longs(ByteBuffer bytes) {
    long[] numbers = new long[bytes.remaining() / Long.BYTES];
    littleEndian(bytes).asLongBuffer().get(numbers);
    return numbers;
  }

  public static int[] ints(ByteBuffer bytes) {
    int[] numbers = new int[bytes.remaining() / Integer.BYTES];
    littleEndian(bytes).asIntBuffer().get(numbers);
    return numbers;
  }

  public static double[] doubles(ByteBuffer bytes) {
    double[] numbers = new double[bytes.remaining() / Double.BYTES];
    littleEndian(bytes).asDoubleBuffer().get(numbers);
    for (double number : numbers) {
      if (!(Math.abs(number) <= LARGEST)) {
        throw new IllegalArgumentException("a number is out of range");
      }
    }
    return numbers;
  }

  public static double[][] doubles(List<ByteBuffer> arrays) {
    return arrays.stream().map(Packed::doubles).toArray(double[][]::new);
  }

  /** Reads columns, each of which must be at least {@code least} and below {@code width}. */
  static int[] columns(ByteBuffer bytes, int least, int width) {
    int[] columns = ints(bytes);
    for (int column : columns) {
      if (column < least || column >= width) {
        throw new IllegalArgumentException("a machine reads a feature that is not there");
      }
    }
    return columns;
  }

  private static ByteBuffer littleEndian(ByteBuffer bytes) {
    return bytes.duplicate().order(ByteOrder.LITTLE_ENDIAN);
  }
}

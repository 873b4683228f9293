package io.cobrastreams.http;

import static io.cobrastreams.format.Records.json;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Inference requests with no server around them. */
public final class Tensors {
  private Tensors() {}

  /** Returns a request's JSON, a zero byte in place of the length's header, and its binary data. */
  public static byte[] request(String inputs, byte[] binary) {
    byte[] header = json("{'inputs':[" + inputs + "]}");
    return ByteBuffer.allocate(header.length + 1 + binary.length)
        .put(header)
        .put((byte) 0)
        .put(binary)
        .array();
  }

  /** Describes a tensor whose data is binary. */
  public static String binary(String name, String datatype, List<Integer> shape, int bytes) {
    return "{'name':'%s','shape':%s,'datatype':'%s','parameters':{'binary_data_size':%d}}"
        .formatted(name, shape, datatype, bytes);
  }

  /** Reads a {@link #request} for a model of a and b. A refusal is a {@link CobraException}. */
  public static List<Row> rows(byte[] request) {
    int length = 0;
    while (length < request.length && request[length] != 0) {
      length++;
    }
    ByteBuffer binary = ByteBuffer.wrap(request).position(Math.min(request.length, length + 1));
    try {
      Batch batch = Batch.of(InferenceRequest.read(request, length), binary, List.of("a", "b"));
      List<Row> rows = new ArrayList<>();
      for (int row = 0; row < batch.size(); row++) {
        rows.add(batch.row(row));
      }
      return rows;
    } catch (Refusal refusal) {
      throw new CobraException(refusal.getMessage(), refusal);
    }
  }
}

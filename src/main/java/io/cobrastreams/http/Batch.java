package io.cobrastreams.http;

import static io.cobrastreams.http.Refusal.badRequest;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A request's tensors, seen as rows: one named tensor for each feature, or one of [n, d]. */
final class Batch {
  private static final int MAX_ROWS = 1_000_000;
  private static final Pattern DATATYPE =
      Pattern.compile("BOOL|BYTES|U?INT(8|16|32|64)|FP(16|32|64)");

  /** A checked input: {@code rows} times {@code width} elements. */
  private record Tensor(String name, int rows, int width, boolean vector, TensorData data) {}

  /** Some of each row's cells: a tensor, and the names of its columns. */
  private record Columns(TensorData data, List<String> names) {}

  private final List<Columns> columns;
  private final int size;
  private final Row.Builder builder = Row.builder();

  private Batch(List<Columns> columns, int size) {
    this.columns = columns;
    this.size = size;
  }

  /** Takes the data of binary tensors from {@code binary}, in the order of the inputs. */
  static Batch of(InferenceRequest request, ByteBuffer binary, List<String> names) {
    if (request.inputs() == null || request.inputs().isEmpty()) {
      throw badRequest("The request has no \"inputs\".");
    }
    List<Tensor> tensors = request.inputs().stream().map(input -> checked(input, binary)).toList();
    if (binary.hasRemaining()) {
      throw badRequest(
          "The body has "
              + binary.remaining()
              + " bytes that no \"binary_data_size\" accounts for.");
    }
    Set<String> keys = names.stream().map(Names::key).collect(Collectors.toSet());
    Tensor first = tensors.get(0);
    boolean whole =
        tensors.size() == 1
            && !keys.contains(Names.key(first.name() + "[0]"))
            && (first.width() > 1 || !keys.contains(Names.key(first.name())));
    return whole ? ofMatrix(first, names) : ofColumns(tensors, keys);
  }

  int size() {
    return size;
  }

  Row row(int index) {
    for (Columns part : columns) {
      int width = part.names().size();
      for (int column = 0; column < width; column++) {
        part.data().addTo(builder, part.names().get(column), index * width + column);
      }
    }
    return builder.build();
  }

  private static Batch ofMatrix(Tensor tensor, List<String> features) {
    List<Columns> all = List.of(new Columns(tensor.data(), features));
    if (tensor.width() == features.size()) {
      return new Batch(all, tensor.rows());
    }
    if (tensor.vector() && tensor.rows() == features.size()) {
      return new Batch(all, 1);
    }
    throw badRequest(
        ("The tensor %s must have the shape [n, %d], its columns being the model's inputs in the"
                + " order of its metadata. Or send one named tensor for each feature.")
            .formatted(Cells.quote(tensor.name()), features.size()));
  }

  private static Batch ofColumns(List<Tensor> tensors, Set<String> features) {
    Tensor first = tensors.get(0);
    Set<String> seen = new HashSet<>();
    List<Columns> columns = new ArrayList<>();
    long cells = 0;
    for (Tensor tensor : tensors) {
      String name = tensor.name();
      if (!seen.add(name)) {
        throw badRequest("Two tensors are named " + Cells.quote(name) + ".");
      }
      if (tensor.rows() != first.rows()) {
        throw badRequest(
            "The tensors differ in length: %s has %d rows and %s has %d."
                .formatted(
                    Cells.quote(first.name()), first.rows(), Cells.quote(name), tensor.rows()));
      }
      cells += tensor.width();
      if (cells > Row.MAX_CELLS) {
        throw badRequest("The request is over the limit of 10,000 features.");
      }
      // A wide tensor is a record's array, whose elements are the features v[0], v[1] and so on.
      boolean array = tensor.width() != 1 || features.contains(Names.key(name + "[0]"));
      List<String> names =
          IntStream.range(0, tensor.width())
              .mapToObj(i -> array ? name + "[" + i + "]" : name)
              .toList();
      columns.add(new Columns(tensor.data(), names));
    }
    return new Batch(columns, first.rows());
  }

  private static Tensor checked(InferenceRequest.@Nullable Input input, ByteBuffer binary) {
    if (input == null || input.name() == null) {
      throw badRequest("Each input needs a \"name\".");
    }
    String tensor = "The tensor " + Cells.quote(input.name());
    List<Long> shape = input.shape();
    Integer binarySize = input.binarySize();
    if (shape == null
        || (input.data() == null) == (binarySize == null)
        || input.datatype() == null) {
      throw badRequest(
          tensor
              + " needs a \"shape\", a \"datatype\" and either \"data\" or a \"binary_data_size\".");
    }
    if (!DATATYPE.matcher(input.datatype()).matches()) {
      throw badRequest(
          "%s has the unknown datatype %s. Use FP64 for numbers and BYTES for categories."
              .formatted(tensor, Cells.quote(input.datatype())));
    }
    if (shape.size() > 2 || shape.stream().anyMatch(length -> length == null || length < 0)) {
      throw badRequest(tensor + " must have the shape [n] or [n, d].");
    }
    long rows = shape.isEmpty() ? 1 : shape.get(0);
    long width = shape.size() < 2 ? 1 : shape.get(1);
    if (rows > MAX_ROWS || width > Row.MAX_CELLS) {
      throw badRequest(tensor + " is over the limit of 1,000,000 rows or of 10,000 features.");
    }
    TensorData data =
        binarySize == null
            ? Objects.requireNonNull(input.data())
            : new BinaryTensor(input.name(), input.datatype(), take(binary, binarySize, tensor));
    if (rows * width != data.size() || !data.isLaidOutAs(shape)) {
      throw badRequest(
          "%s has the shape %s, which its data, of %d elements, does not fit."
              .formatted(tensor, shape, data.size()));
    }
    return new Tensor(input.name(), (int) rows, (int) width, shape.size() == 1, data);
  }

  private static ByteBuffer take(ByteBuffer binary, int size, String tensor) {
    if (size < 0 || size > binary.remaining()) {
      throw badRequest(
          "%s has a \"binary_data_size\" of %d, but %d bytes are left. Check the header %s."
              .formatted(tensor, size, binary.remaining(), InferenceRequest.JSON_LENGTH));
    }
    ByteBuffer taken = binary.slice(binary.position(), size);
    binary.position(binary.position() + size);
    return taken;
  }
}

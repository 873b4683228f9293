package io.cobrastreams.machine.imported;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxMap;
import ai.onnxruntime.OnnxSequence;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.SequenceInfo;
import ai.onnxruntime.TensorInfo;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A regressor or a classifier that ONNX Runtime runs, one record at a time. */
final class OnnxModel implements ImportedModel {
  private static final int LONGEST_FAULT = 400;

  final OnnxSession session;
  private final Graph graph;
  private final List<Input> inputs;

  /** What goes in, and the output that has the number or the probabilities. */
  private record Graph(List<OnnxFeed> feeds, String output, List<String> classes) {}

  OnnxModel(byte[] file) {
    List<String> named = OnnxClassNames.in(file);
    session = new OnnxSession(file);
    try {
      graph = session.use(open -> describe(open, named));
    } catch (OrtException e) {
      throw new CobraException("ONNX Runtime refuses it: " + fault(e), e);
    } catch (CobraException e) {
      session.close();
      throw e;
    }
    inputs = graph.feeds.stream().flatMap(feed -> feed.columns().stream()).toList();
  }

  private static Graph describe(OrtSession open, List<String> named) throws OrtException {
    // Names may come with commas between, or as a list in JSON or Python.
    List<String> names =
        open.getMetadata().getCustomMetadataValue("feature_names").stream()
            .filter(unused -> open.getNumInputs() == 1)
            .flatMap(list -> Stream.of(list.replaceAll("^\\[(.*)]$", "$1").split(",", -1)))
            .map(name -> StringUtils.strip(name, " \"'"))
            .toList();
    List<OnnxFeed> feeds =
        open.getInputInfo().values().stream().map(node -> OnnxFeed.of(node, names)).toList();
    NodeInfo output =
        open.getOutputInfo().values().stream()
            .filter(OnnxModel::holdsNumbers)
            .findFirst()
            .orElseThrow(() -> new CobraException("No output is a number or probabilities."));
    long[] shape = output.getInfo() instanceof TensorInfo tensor ? tensor.getShape() : new long[0];
    int width = shape.length == 2 ? (int) Math.min(shape[1], Integer.MAX_VALUE) : 1;
    List<String> places = ImportedModel.numbered(named.isEmpty() ? width : named.size());
    return new Graph(feeds, output.getName(), !named.isEmpty() || width <= 1 ? named : places);
  }

  private static boolean holdsNumbers(NodeInfo node) {
    return node.getInfo() instanceof TensorInfo tensor
        ? tensor.type == OnnxJavaType.FLOAT || tensor.type == OnnxJavaType.DOUBLE
        : node.getInfo() instanceof SequenceInfo sequence && sequence.sequenceOfMaps;
  }

  @Override
  public List<Input> inputs() {
    return inputs;
  }

  @Override
  public List<String> classes() {
    return graph.classes;
  }

  @Override
  public double[] predict(Row row, int[] cells) {
    Map<String, OnnxTensor> tensors = new HashMap<>();
    try {
      int from = 0;
      for (OnnxFeed feed : graph.feeds) {
        int to = from + feed.columns().size();
        tensors.put(feed.name(), feed.tensor(row, Arrays.copyOfRange(cells, from, to)));
        from = to;
      }
      return session.use(
          open -> {
            try (OrtSession.Result result = open.run(tensors, Set.of(graph.output))) {
              return numbers(result.get(0));
            }
          });
    } catch (OrtException e) {
      throw new BadRecordException(
          BadRecordException.Reason.BAD_VALUE, "ONNX Runtime failed: " + fault(e));
    } finally {
      tensors.values().forEach(OnnxTensor::close);
    }
  }

  private double[] numbers(OnnxValue output) throws OrtException {
    if (output instanceof OnnxSequence sequence) {
      Map<String, Double> byClass = new HashMap<>();
      for (OnnxValue map : sequence.getValue()) {
        try (map) {
          ((OnnxMap) map)
              .getValue()
              .forEach(
                  (name, share) -> byClass.put(name.toString(), ((Number) share).doubleValue()));
        }
      }
      return graph.classes.stream()
          .mapToDouble(name -> byClass.getOrDefault(name, Double.NaN))
          .toArray();
    }
    OnnxTensor tensor = (OnnxTensor) output;
    if (tensor.getInfo().type == OnnxJavaType.FLOAT) {
      FloatBuffer floats = tensor.getFloatBuffer();
      return IntStream.range(0, floats.limit()).mapToDouble(floats::get).toArray();
    }
    DoubleBuffer doubles = tensor.getDoubleBuffer();
    return IntStream.range(0, doubles.limit()).mapToDouble(doubles::get).toArray();
  }

  @Override
  public void release() {
    session.close();
  }

  /** The runtime's messages start with a code, and often with a place in its own source. */
  private static String fault(OrtException e) {
    String message =
        String.valueOf(e.getMessage())
            .replaceFirst("^Error code - \\w+ - message: ", "")
            .replaceFirst("\\S+\\.(cc|h):\\d+ .*?\\)( const)? ", "");
    return Wording.printable(message, LONGEST_FAULT);
  }
}

package io.cobrastreams.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.monitor.Deployment;
import io.cobrastreams.topology.scoring.RequestFeed;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpStatus;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The REST routes of the Open Inference Protocol. */
final class InferenceRoutes {
  private static final int WARNINGS_SHOWN = 10;
  private static final int SMALL_REQUEST = 1 << 20;

  /** Bounds the size of a reply: its contributions, and the cells of its closest rows. */
  private static final int MOST_EXPLAINED_CELLS = 500_000;

  /** A small request for many classes could else ask for gigabytes. */
  private static final int MOST_PROBABILITIES = 2_000_000;

  /** The labels of so many rows are fetched together, where another instance has them. */
  private static final int ROWS_PREPARED = 1024;

  private final String name;
  private final Deployment deployment;
  private final @Nullable RequestFeed feed;
  private final Timer requests;
  private final Counter rows;

  /** Large requests take turns, so that many at once cannot take the heap from the stream. */
  private final Semaphore largeRequests = new Semaphore(2, true);

  InferenceRoutes(
      String name, Deployment deployment, MeterRegistry registry, @Nullable RequestFeed feed) {
    this.feed = feed;
    this.name = name;
    this.deployment = deployment;
    requests =
        Timer.builder("cobra.http.inference")
            .description("Time to answer an inference request")
            .register(registry);
    rows =
        Counter.builder("cobra.http.predictions")
            .description("Rows scored over HTTP")
            .register(registry);
  }

  void addTo(RoutesConfig routes) {
    routes.get("/v2", InferenceRoutes::describeServer);
    routes.get("/v2/health/live", request -> Json.reply(request, Map.of("live", true)));
    // Javalin would answer 200 to any HEAD, which is what some probes send.
    Handler serverReady = request -> ready(request, Map.of("live", true));
    routes.get("/v2/health/ready", serverReady);
    routes.head("/v2/health/ready", serverReady);
    for (String model : List.of("/v2/models/{name}", "/v2/models/{name}/versions/{version}")) {
      routes.get(model, this::describeModel);
      routes.get(model + "/ready", this::modelReady);
      routes.head(model + "/ready", this::modelReady);
      routes.post(model + "/infer", this::inferInTurn);
    }
    routes.get(
        "/v2/models/{name}/forecast",
        request -> ForecastRoute.answer(request, model(request), deployment));
  }

  static CobraModel serving(Deployment deployment) {
    return deployment
        .serving()
        .orElseThrow(
            () ->
                new Refusal(
                    HttpStatus.SERVICE_UNAVAILABLE,
                    "There is no model yet. Send training rows, or publish a model."));
  }

  private static void describeServer(Context request) {
    String version = InferenceRoutes.class.getPackage().getImplementationVersion();
    ObjectNode server = Json.MAPPER.createObjectNode().put("name", "cobra-streams");
    server
        .put("version", Objects.requireNonNullElse(version, "unpackaged"))
        .putArray("extensions")
        .add("binary_tensor_data");
    Json.reply(request, server);
  }

  private void modelReady(Context request) {
    checkName(request);
    if (deployment.serving().isPresent()) {
      model(request);
    }
    ready(request, Map.of("name", name));
  }

  private void ready(Context request, Map<String, Object> about) {
    ObjectNode reply = Json.MAPPER.valueToTree(about);
    try {
      serving(deployment);
      reply.put("ready", true);
    } catch (Refusal notYet) {
      request.status(notYet.status);
      reply.put("ready", false).put("error", notYet.getMessage());
    }
    Json.reply(request, reply);
  }

  private void describeModel(Context request) {
    CobraModel model = model(request);
    ObjectNode reply = Json.MAPPER.createObjectNode().put("name", name);
    reply.putArray("versions").add(model.version());
    ArrayNode inputs = reply.put("platform", "cobra_streams").putArray("inputs");
    ModelTensors.inputs(model)
        .forEach((input, type) -> tensor(inputs, input, type, List.of(-1), -1));
    ArrayNode outputs = reply.putArray("outputs");
    offered(model, explaining(model)).forEach(output -> tensor(outputs, output, -1));
    Json.reply(request, reply);
  }

  private void inferInTurn(Context request) throws IOException, InterruptedException {
    long length = request.req().getContentLengthLong();
    int turns =
        length < 0 || length > SMALL_REQUEST || request.header("Content-Encoding") != null ? 1 : 0;
    if (turns > 0) {
      largeRequests.acquire();
    }
    Timer.Sample started = Timer.start();
    try {
      infer(request);
    } finally {
      started.stop(requests);
      largeRequests.release(turns);
    }
  }

  private void infer(Context http) throws IOException {
    CobraModel model = model(http);
    byte[] body = Json.body(http);
    int json = InferenceRequest.jsonLength(http.header(InferenceRequest.JSON_LENGTH), body);
    InferenceRequest request = InferenceRequest.read(body, json);
    List<OutputTensor> explaining = explaining(model);
    List<OutputTensor> wanted = new ArrayList<>(wanted(request, offered(model, explaining)));
    Batch batch =
        Batch.of(
            request,
            ByteBuffer.wrap(body).position(json),
            List.copyOf(ModelTensors.inputs(model).keySet()));
    int size = batch.size();
    requireRoom(model, size);
    if ((long) size * model.quantiles().size() > MOST_PROBABILITIES) {
      throw Refusal.badRequest(
          "With these quantiles, send at most %s at a time."
              .formatted(Wording.count(MOST_PROBABILITIES / model.quantiles().size(), "row")));
    }
    List<String> warnings = new ArrayList<>();
    int mostExplained =
        MOST_EXPLAINED_CELLS
            / Math.max(1, model.explainedColumns().size() * (1 + deployment.explain()));
    if (size > Math.max(1, mostExplained) && wanted.removeAll(explaining)) {
      warnings.add(
          "Explanations were left out. Ask for at most %s at a time."
              .formatted(Wording.count(Math.max(1, mostExplained), "row")));
    }
    int closest = Collections.disjoint(wanted, explaining) ? 0 : deployment.explain();
    List<OutputTensor.TensorFill> fills =
        wanted.stream().map(output -> output.start().apply(size)).toList();
    long now = System.currentTimeMillis();

    CobraModel prepared = model;
    for (int row = 0; row < size; row++) {
      if (row % ROWS_PREPARED == 0) {
        IntStream next = IntStream.range(row, Math.min(size, row + ROWS_PREPARED));
        prepared =
            model.scoredBy(
                model
                    .scorer()
                    .preparedFor(
                        () -> next.mapToObj(each -> cells(model, batch, each, now)).toList()));
      }
      Prediction prediction = predict(prepared, batch, row, now, closest);
      for (OutputTensor.TensorFill fill : fills) {
        fill.put().accept(prediction, row);
      }
      if (!prediction.warnings().isEmpty() && warnings.size() < WARNINGS_SHOWN) {
        warnings.add("Row " + row + ": " + String.join(" ", prediction.warnings()));
      }
    }
    rows.increment(size);
    learn(request.id(), model, batch, now).ifPresent(warnings::add);

    ObjectNode reply = Json.MAPPER.createObjectNode().put("model_name", name);
    reply.put("model_version", model.version());
    reply.put("id", Objects.requireNonNullElse(request.id(), ""));
    if (!warnings.isEmpty()) {
      reply.putObject("parameters").put("warnings", String.join("\n", warnings));
    }

    ArrayNode outputs = reply.putArray("outputs");
    for (int output = 0; output < fills.size(); output++) {
      tensor(outputs, wanted.get(output), size).putPOJO("data", fills.get(output).data());
    }
    InferenceReply.send(http, request, reply);
  }

  private Optional<String> learn(@Nullable String id, CobraModel model, Batch batch, long now) {
    return feed == null || id == null || id.isEmpty()
        ? Optional.empty()
        : feed.send(
            id, batch.size(), row -> cells(model, batch, row, now), model.label().name(), now);
  }

  private static void requireRoom(CobraModel model, int size) {
    int classes = model.predictsClasses() ? model.baseRates().classes().size() : 1;
    if (size > MOST_PROBABILITIES / classes) {
      throw Refusal.badRequest(
          "The model has %d classes, so send at most %s at a time."
              .formatted(classes, Wording.count(MOST_PROBABILITIES / classes, "row")));
    }
  }

  private List<OutputTensor> explaining(CobraModel model) {
    List<String> columns = model.explainedColumns();
    return deployment.explain() == 0 || columns.isEmpty()
        ? List.of()
        : OutputTensor.explaining(columns);
  }

  private static List<OutputTensor> offered(CobraModel model, List<OutputTensor> explaining) {
    return Stream.concat(ModelTensors.outputs(model).stream(), explaining.stream()).toList();
  }

  private static Row cells(CobraModel model, Batch batch, int row, long now) {
    Row cells = inRow(row, () -> batch.row(row));
    return model.timeline().map(time -> time.stamped(cells, null, now)).orElse(cells);
  }

  private static Prediction predict(CobraModel model, Batch batch, int row, long now, int closest) {
    Row cells = cells(model, batch, row, now);
    return inRow(row, () -> model.explain(cells, closest));
  }

  private static <T> T inRow(int row, Supplier<T> work) {
    try {
      return work.get();
    } catch (BadRecordException e) {
      throw Refusal.badRequest("Row " + row + ": " + e.getMessage());
    }
  }

  private static List<OutputTensor> wanted(InferenceRequest request, List<OutputTensor> offered) {
    List<String> names = offered.stream().map(OutputTensor::name).toList();
    if (request.outputs() == null || request.outputs().isEmpty()) {
      return offered;
    }
    return request.outputs().stream()
        .map(output -> outputName(output, names))
        .distinct()
        .map(output -> offered.get(names.indexOf(output)))
        .toList();
  }

  private static String outputName(
      InferenceRequest.@Nullable WantedOutput output, List<String> offered) {
    String name = output == null || output.name() == null ? "" : output.name();
    if (!offered.contains(name)) {
      throw Refusal.badRequest(
          "There is no output %s, only %s."
              .formatted(Cells.quote(name), String.join(", ", offered)));
    }
    return name;
  }

  private static ObjectNode tensor(ArrayNode list, OutputTensor output, int rows) {
    return tensor(list, output.name(), output.datatype(), output.shape(), rows);
  }

  private static ObjectNode tensor(
      ArrayNode list, String name, String datatype, List<Integer> shape, int rows) {
    ObjectNode tensor = list.addObject().put("name", name).put("datatype", datatype);
    shape.stream()
        .mapToInt(length -> length < 0 ? rows : length)
        .forEach(tensor.putArray("shape")::add);
    return tensor;
  }

  private CobraModel model(Context request) {
    checkName(request);
    CobraModel model = serving(deployment);
    String version = request.pathParamMap().getOrDefault("version", model.version());
    if (!version.equals(model.version())) {
      throw new Refusal(
          HttpStatus.NOT_FOUND,
          "Version %s is not being served; version %s is."
              .formatted(Cells.quote(version), model.version()));
    }
    return model;
  }

  private void checkName(Context request) {
    if (!request.pathParam("name").equals(name)) {
      throw new Refusal(
          HttpStatus.NOT_FOUND,
          "There is no model %s; this server has %s."
              .formatted(Cells.quote(request.pathParam("name")), Cells.quote(name)));
    }
  }
}

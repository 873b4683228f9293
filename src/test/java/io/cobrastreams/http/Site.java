package io.cobrastreams.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.monitor.Deployment;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.DeadLetter;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.streams.processor.api.Record;

/** The real server and a real model, with the test in the pipeline's place. */
public final class Site implements Deployment, AutoCloseable {
  /** A name that would do harm wherever it was taken for more than text. */
  static final String ODD = "<script>alert(\"x\\\")</script>";

  public static final CobraModel MODEL =
      new Trainer(TrainingSettings.forLabel("y").machines(List.of("lasso", "ridge")).build())
          .train(rows(1, 400, 0))
          .withVersion("7");

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Monitor monitor = new Monitor();
  final WebServer server;
  volatile int closest;
  volatile Lineup lineup = Lineup.NONE;
  volatile Optional<Comparison> comparison = Optional.empty();

  /** Requests that need the model wait for this. */
  volatile CompletableFuture<Void> hang = CompletableFuture.completedFuture(null);

  private volatile CobraModel model;

  record Reply(int status, String body) {
    JsonNode json() throws IOException {
      return Json.MAPPER.readTree(body);
    }
  }

  Site(String token) {
    this(token, null);
  }

  Site(String token, SSLContext tls) {
    WebServer.Settings settings = new WebServer.Settings("127.0.0.1", 0, true, token, tls);
    server = new WebServer(settings, new Cluster("unused", "cobra"), this, monitor);
  }

  /** Draws rows of y = 3a + ODD + 2 if red, with {@code a} moved by {@code shift}. */
  public static List<Row> rows(long seed, int count, double shift) {
    Random random = new Random(seed);
    return Stream.generate(() -> row(random, shift)).limit(count).toList();
  }

  private static Row row(Random random, double shift) {
    double a = random.nextGaussian() + shift;
    double odd = random.nextGaussian();
    boolean red = random.nextBoolean();
    return Row.builder()
        .number("a", a)
        .number(ODD, odd)
        .text("color", red ? "red" : "blue")
        .number("y", 3 * a + odd + (red ? 2 : 0) + 0.3 * random.nextGaussian())
        .build();
  }

  Site serve() {
    return serve(MODEL);
  }

  Site serve(CobraModel served) {
    model = served;
    monitor.swapped(served);
    return this;
  }

  /** Scores rows, and lets their true values arrive. */
  void stream(List<Row> rows) {
    for (Row row : rows) {
      Prediction prediction = model.predict(row);
      monitor.scored(row, prediction, model, 20_000, System.currentTimeMillis());
      monitor.labelReceived();
      monitor.labelJoined();
      String label = model.schema().label();
      if (prediction.isClass()) {
        monitor.judged(prediction, row.text(row.indexOf(label)));
      } else {
        monitor.judged(prediction, Trainer.labelOf(row, label));
      }
    }
  }

  void refuse(String payload, String message) {
    Record<byte[], byte[]> record = new Record<>(null, payload.getBytes(StandardCharsets.UTF_8), 0);
    monitor.deadLetter(new DeadLetter("cobra.features", 0, 3, Reason.UNREADABLE, message, record));
  }

  HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(server.url()).resolve(path));
  }

  Reply get(String path) throws Exception {
    return send(request(path));
  }

  Reply post(String path, String body) throws Exception {
    return send(request(path).POST(BodyPublishers.ofString(body)));
  }

  Reply send(HttpRequest.Builder request) throws Exception {
    HttpResponse<String> reply = CLIENT.send(request.build(), BodyHandlers.ofString());
    return new Reply(reply.statusCode(), reply.body());
  }

  @Override
  public Optional<CobraModel> serving() {
    hang.join();
    return Optional.ofNullable(model);
  }

  @Override
  public Lineup lineup() {
    return lineup;
  }

  @Override
  public Optional<Comparison> comparison() {
    return comparison;
  }

  /** Makes version 8 a canary that is a fifth better, after one rollback. */
  void challenge() {
    lineup = new Lineup(7, 7, 0, 0, 1, 0, 8, 0.1);
    comparison = Optional.of(new Comparison(8, 400, new LossRatio(0.8, 0.04)));
  }

  @Override
  public List<PublishedModel> history() {
    Instant minuteAgo = Instant.now().minusSeconds(60);
    return serving().stream()
        .map(
            served ->
                new PublishedModel(
                    7,
                    minuteAgo,
                    PublishedModel.Origin.TRAINER,
                    "y",
                    400,
                    served.report().error(),
                    Duration.ofSeconds(1),
                    1000,
                    true,
                    "It is the first."))
        .toList();
  }

  @Override
  public int explain() {
    return closest;
  }

  @Override
  public OptionalLong pinned() {
    return OptionalLong.empty();
  }

  @Override
  public List<RoleStatus> roles() {
    return List.of(
        new RoleStatus("training", State.RUNNING, false, 0),
        new RoleStatus("scoring", model == null ? State.CREATED : State.RUNNING, false, 12),
        new RoleStatus("feedback", State.RUNNING, false, 0));
  }

  @Override
  public void close() {
    server.close();
  }
}

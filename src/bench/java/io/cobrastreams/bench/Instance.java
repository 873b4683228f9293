package io.cobrastreams.bench;

import java.io.File;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;

/** A {@code cobra run} that is asked over HTTP, and can be started again on the same disk. */
final class Instance implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Callable<Child> command;
  private final int port;
  private final Path folder;
  private Child process;

  Instance(Callable<Child> command, int port, Path folder) throws Exception {
    this.command = command;
    this.port = port;
    this.folder = folder;
    process = command.call();
  }

  Child process() {
    return process;
  }

  /** Stops it cleanly, if it still runs, and starts it again. */
  Child restart() throws Exception {
    process.close();
    process = command.call();
    return process;
  }

  /** Returns the labels in the partitions that it holds, which are none while it starts. */
  long labels() throws Exception {
    try {
      return send(request("/metrics"))
          .lines()
          .filter(line -> line.startsWith("cobra_history_labels "))
          .mapToLong(line -> (long) Double.parseDouble(line.substring(line.indexOf(' '))))
          .sum();
    } catch (ConnectException notYet) {
      return 0;
    }
  }

  String post(String path, String body) throws Exception {
    return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  double diskMegabytes() {
    return bytes(folder.toFile()) / (double) (1 << 20);
  }

  /** RocksDB deletes files meanwhile, which would fail {@code Files.walk}. */
  private static long bytes(File file) {
    File[] inside = file.listFiles();
    return inside == null ? file.length() : Arrays.stream(inside).mapToLong(Instance::bytes).sum();
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
  }

  private static String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    Checks.require(response.statusCode() == 200, response + ": " + response.body());
    return response.body();
  }

  @Override
  public void close() {
    process.close();
  }
}

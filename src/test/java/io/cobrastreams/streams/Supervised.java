package io.cobrastreams.streams;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An instance under a supervisor, which starts it again if it ends by itself, and notes why. */
final class Supervised {
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final String HISTORY = "cobra_history_labels ";

  private final String name;
  private final Supplier<CobraProcess> launcher;
  private final List<String> lastWords = new ArrayList<>();
  private @Nullable CobraProcess process;

  Supervised(String name, Supplier<CobraProcess> launcher) {
    this.name = name;
    this.launcher = launcher;
  }

  String name() {
    return name;
  }

  synchronized boolean isWanted() {
    return process != null;
  }

  synchronized void start() {
    process = launcher.get();
  }

  /** Takes its process from the supervisor's care, to be ended. */
  synchronized CobraProcess release() {
    CobraProcess released = process();
    process = null;
    return released;
  }

  synchronized CobraProcess process() {
    revive();
    return Objects.requireNonNull(process);
  }

  synchronized void revive() {
    if (process != null && !process.isAlive()) {
      lastWords.add(process.log().lines().reduce("", (earlier, later) -> later));
      System.out.printf("%s ended by itself: %s%n", name, lastWords.get(lastWords.size() - 1));
      start();
    }
  }

  /** Returns the last line of each process that ended by itself. */
  synchronized List<String> lastWords() {
    return List.copyOf(lastWords);
  }

  /** Returns the number of labels in its share of the history, once it serves a model. */
  Optional<Integer> labels() throws InterruptedException {
    Optional<URI> server = process().server();
    if (server.isEmpty()) {
      return Optional.empty();
    }
    HttpRequest request =
        HttpRequest.newBuilder(server.get().resolve("/metrics"))
            .timeout(Duration.ofSeconds(10))
            .build();
    try {
      return HTTP.send(request, BodyHandlers.ofString())
          .body()
          .lines()
          .filter(line -> line.startsWith(HISTORY))
          .map(line -> (int) Double.parseDouble(line.substring(HISTORY.length())))
          .findFirst();
    } catch (IOException ended) {
      return Optional.empty();
    }
  }
}

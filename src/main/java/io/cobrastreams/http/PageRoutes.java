package io.cobrastreams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.util.RawValue;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.monitor.Deployment;
import io.cobrastreams.monitor.ModelDescription;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.monitor.StatusReport;
import io.cobrastreams.streams.Cluster;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** The status page: its files, and the data that it asks for under /page/. */
final class PageRoutes {
  /** Holds the page's scripts and styles, which tell nothing about the pipeline. */
  static final String ASSETS = "/assets/";

  private static final int NEIGHBORS_SHOWN = 10;
  private static final List<String> SCRIPTS =
      List.of(
          "page",
          "panels",
          "challenger",
          "charts",
          "form",
          "entity",
          "entity-view",
          "reasons",
          "text");
  private static final Map<String, String> OTHER_FILES =
      Map.of("page.css", "text/css", "icon.svg", "image/svg+xml");

  /** A machine's likeliest class, its probability, and that of the class that COBRA predicts. */
  record Opinion(String machine, String likeliest, double probability, double ofPredicted) {
    static Opinion of(Prediction prediction, int machine) {
      Classification said = prediction.classificationBy(machine);
      return new Opinion(
          prediction.machines().get(machine),
          said.predicted(),
          said.probability(said.predicted()),
          said.probability(prediction.classification().predicted()));
    }
  }

  private PageRoutes() {}

  static void addTo(RoutesConfig routes, Cluster cluster, Deployment deployment, Monitor monitor) {
    routes.get("/", request -> send(request, "index.html", "text/html"));
    SCRIPTS.forEach(
        name ->
            routes.get(
                ASSETS + name + ".js", request -> send(request, name + ".js", "text/javascript")));
    OTHER_FILES.forEach(
        (file, type) -> routes.get(ASSETS + file, request -> send(request, file, type)));
    routes.get(
        "/page/status",
        request -> Json.reply(request, StatusReport.of(cluster, deployment, monitor)));
    routes.get(
        "/page/model",
        request -> Json.reply(request, ModelDescription.of(InferenceRoutes.serving(deployment))));
    EntityRoutes.addTo(routes, deployment);
    routes.post("/page/explain", request -> explain(request, InferenceRoutes.serving(deployment)));
  }

  private static void explain(Context request, CobraModel model) throws IOException {
    try {
      Row row = FormatSettings.defaults().newDecoder().decode(Json.body(request));
      if (row == null) {
        throw Refusal.badRequest("The body must be one JSON record.");
      }
      Prediction prediction = model.explain(row, NEIGHBORS_SHOWN);
      String record = new String(PredictionEncoder.json().encode(prediction), UTF_8);
      Json.reply(request, Map.of("record", new RawValue(record), "opinions", opinions(prediction)));
    } catch (BadRecordException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    }
  }

  private static List<Opinion> opinions(Prediction prediction) {
    return IntStream.range(0, prediction.isClass() ? prediction.machines().size() : 0)
        .mapToObj(machine -> Opinion.of(prediction, machine))
        .toList();
  }

  private static void send(Context request, String file, String type) {
    request
        .contentType(type + "; charset=utf-8")
        .result(Objects.requireNonNull(PageRoutes.class.getResourceAsStream(file), file));
  }
}

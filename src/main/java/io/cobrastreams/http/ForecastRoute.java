package io.cobrastreams.http;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.ForecastRecords;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.monitor.Deployment;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers with an entity's record of the forecasts topic, as JSON. */
final class ForecastRoute {
  private ForecastRoute() {}

  static void answer(Context request, CobraModel model, Deployment deployment) {
    if (!model.hasHorizon()) {
      throw new Refusal(
          HttpStatus.NOT_FOUND,
          "The model has no horizon to forecast. Fit it with --time and --horizon.");
    }
    String key =
        ForecastRecords.key(
            entity(request, model.timeline().orElseThrow().entity()), model.label().name());
    byte[] record =
        deployment
            .forecastRecord(key)
            .orElseThrow(
                () ->
                    new Refusal(
                        HttpStatus.NOT_FOUND,
                        "There is no forecast for %s. It needs a label, and must be spelled as in its rows."
                            .formatted(Cells.quote(key))));
    Json.reply(request, ForecastRecords.read(record));
  }

  private static Map<String, String> entity(Context request, @Nullable String named) {
    Map<String, String> cells = new LinkedHashMap<>();
    if (named == null) {
      return cells;
    }
    Row.Builder query = Row.builder();
    request.queryParamMap().keySet().forEach(query::missing);
    for (String column : new EntityColumns(named).in(query.build())) {
      String cell = request.queryParam(column);
      if (cell == null) {
        throw Refusal.badRequest(
            "Say whose forecast you want: the query needs " + column + "=VALUE.");
      }
      cells.put(column, cell.strip());
    }
    return cells;
  }
}

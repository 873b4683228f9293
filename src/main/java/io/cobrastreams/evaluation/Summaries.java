package io.cobrastreams.evaluation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.consensus.Standing;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.commons.text.WordUtils;

/** What the text and the JSON of a cross-validation and of a backtest have in common. */
final class Summaries {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private Summaries() {}

  static String text(TrainingSettings settings, String scope, List<Table> tables, String verdict) {
    return "Predicting %s: %s\n\n%s\n%s\n"
        .formatted(
            Cells.quote(settings.label()),
            scope,
            tables.stream().map(Table::text).collect(Collectors.joining("\n")),
            WordUtils.wrap(verdict, 80, "\n", false));
  }

  static ObjectNode json(TrainingSettings settings, Scoreboard scores) {
    Tally ours = scores.ours();
    ObjectNode root = JSON.objectNode().put("label", settings.label());
    root.put("rows", ours.rows()).put("folds", ours.folds());
    root.put("targetCoverage", settings.coverage());
    ArrayNode lines = root.putArray("estimators");
    for (Contender contender : scores.contenders()) {
      Tally tally = scores.tally(contender);
      ObjectNode line = lines.addObject().put("name", contender.name());
      line.put("kind", contender.group().name().toLowerCase(Locale.ROOT).replace('_', '-'));
      line.set("mse", number(tally.meanSquaredError()));
      line.set("rmse", number(Math.sqrt(tally.meanSquaredError())));
      line.set("r2", number(tally.explained()));
      putInterval(line, tally).put("fitSeconds", tally.secondsPerFit());
      line.putArray("foldMse")
          .addAll(Arrays.stream(tally.foldErrors()).mapToObj(Summaries::number).toList());
    }
    return putStandings(root, scores.standings());
  }

  static ObjectNode putStandings(ObjectNode root, List<Standing> standings) {
    ArrayNode lines = root.putArray("bestMachine");
    for (Standing standing : standings) {
      ObjectNode line =
          lines
              .addObject()
              .put("scope", standing.scope().name().toLowerCase(Locale.ROOT).replace('_', '-'))
              .put("machine", standing.machine());
      line.set("ratio", number(standing.loss().ratio()));
      line.set("standardError", number(standing.loss().standardError()));
    }
    return root;
  }

  /** Returns a sentence for each standing, each after a space. */
  static String sentences(List<Standing> standings) {
    return standings.stream()
        .map(standing -> " " + standing.sentence())
        .collect(Collectors.joining());
  }

  static ObjectNode putInterval(ObjectNode object, Tally tally) {
    object.set("coverage", number(tally.coverage()));
    return object.set("width", number(tally.width()));
  }

  static String finish(ObjectNode root, List<String> warnings) {
    root.putArray("warnings").addAll(warnings.stream().map(JSON::textNode).toList());
    return root.toPrettyString() + "\n";
  }

  static JsonNode number(double value) {
    return Double.isFinite(value) ? JSON.numberNode(value) : JSON.nullNode();
  }
}

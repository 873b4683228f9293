package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.explanation.KnownEffects;
import java.util.Collections;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class ExplainedInferenceTest {
  private static final Site SITE = new Site(null).serve(KnownEffects.linear(false));

  @AfterAll
  static void close() {
    SITE.close();
  }

  @Test
  void contributionsFollowTheOtherOutputsAndAddUpForEachRow() throws Exception {
    JsonNode outputs = infer(2, 1).path("outputs");
    assertThat(outputs.findValuesAsText("name"))
        .containsExactly(
            "prediction",
            "lower",
            "upper",
            "neighbors",
            "baseline",
            "contributions",
            "columns",
            "closest");
    assertThat(outputs.at("/5/shape")).hasToString("[2,4]");
    assertThat(outputs.at("/6/data")).hasToString("[\"area\",\"age\",\"town\",\"noise\"]");
    double second =
        outputs.at("/5/data").valueStream().skip(4).mapToDouble(JsonNode::asDouble).sum();
    assertThat(outputs.at("/4/data/1").asDouble() + second)
        .isCloseTo(outputs.at("/0/data/1").asDouble(), within(1e-9));
    assertThat(Json.MAPPER.readTree(outputs.at("/7/data/1").asText()).at("/0/key").asText())
        .startsWith("house-");
  }

  @Test
  void aBatchTooLargeToExplainIsStillScoredAndSaysSo() throws Exception {
    JsonNode reply = infer(200, 1000);
    assertThat(reply.path("outputs")).hasSize(4);
    assertThat(reply.at("/parameters/warnings").asText()).contains("at most 124 rows");
  }

  @Test
  void thePageIsToldTheColumnsByImportance() throws Exception {
    assertThat(SITE.get("/page/model").json().at("/importance/0/column").asText())
        .isEqualTo("area");
  }

  private static JsonNode infer(int rows, int closest) throws Exception {
    SITE.closest = closest;
    String data = String.join(",", Collections.nCopies(rows, "[0.1,0.5,\"Nice\",0]"));
    return SITE.post(
            "/v2/models/cobra/infer",
            "{\"inputs\":[{\"name\":\"x\",\"shape\":[%s,4],\"datatype\":\"BYTES\",\"data\":[%s]}]}"
                .formatted(rows, data))
        .json();
  }
}

package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClassRoutesTest {
  static final CobraModel MODEL =
      new Trainer(Churn.settings().build()).train(Churn.USUAL.rows(1, 300)).withVersion("7");

  @Test
  void inferenceGivesTheClassAndAColumnForEachClass() throws Exception {
    try (Site site = new Site(null).serve(MODEL)) {
      JsonNode outputs =
          site.post(
                  "/v2/models/cobra/infer",
                  """
          {"inputs": [{"name": "x", "shape": [2, 2], "datatype": "FP64", "data": [3, 1, -3, 0]}]}""")
              .json()
              .get("outputs");

      assertThat(outputs.findValuesAsText("name"))
          .containsExactly("class", "probabilities", "candidates", "classes", "neighbors");
      assertThat(outputs.at("/0/data")).hasToString("[\"Yes\",\"No\"]");
      assertThat(outputs.at("/1/shape")).hasToString("[2,2]");
      assertThat(outputs.at("/1/data/3").asDouble())
          .isEqualTo(MODEL.predict(Churn.at(-3, 0)).classification().probability("Yes"));
      assertThat(outputs.at("/2/data")).hasToString("[false,true,true,false]");
      assertThat(outputs.at("/3/data")).hasToString("[\"No\",\"Yes\"]");
      assertThat(site.get("/v2/models/cobra").json().at("/outputs/1/shape")).hasToString("[-1,2]");
    }
  }

  @Test
  void manyRowsOfManyClassesAreRefusedBeforeTheyFillTheHeap() throws Exception {
    List<Row> rows =
        IntStream.range(0, 200).mapToObj(i -> Churn.row(i % 10, i, "class " + i % 10)).toList();
    CobraModel ten = new Trainer(Churn.settings("ridge").build()).train(rows);
    String request =
        """
        {"inputs": [{"name": "x", "shape": [200001, 2], "datatype": "FP64", "data": [%s1, 1]}]}"""
            .formatted("1,1,".repeat(200_000));
    try (Site site = new Site(null).serve(ten)) {
      Site.Reply reply = site.post("/v2/models/cobra/infer", request);

      assertThat(reply.status()).isEqualTo(400);
      assertThat(reply.body()).contains("10 classes", "at most 200");
    }
  }

  @Test
  void theMetricsSpeakOfLogLossAndTheStatusWarnsWhenTheBaseRateDoesBetter() throws Exception {
    try (Site site = new Site(null).serve(MODEL)) {
      judge(site, Churn.USUAL);

      assertThat(site.get("/metrics").body())
          .contains(
              "cobra_model_log_loss 0.",
              "cobra_live_log_loss{model=\"7\"} 0.",
              "cobra_live_accuracy{",
              "cobra_live_auc{model=\"7\"} 0.8",
              "cobra_live_average_precision{",
              "cobra_live_base_rate{",
              "cobra_live_naive_log_loss{")
          .doesNotContain("rmse");
      assertThat(site.get("/page/status").json().get("concerns")).isEmpty();

      judge(site, new Churn(-1, -2));

      assertThat(site.get("/page/status").json().at("/concerns/0").asText())
          .contains("live log loss");
    }
  }

  static void judge(Site site, Churn world) {
    for (Row row : world.rows(2, 500)) {
      site.monitor.judged(MODEL.predict(row), row.text(2));
    }
  }
}

package io.cobrastreams.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.testing.Horizons;
import io.cobrastreams.testing.Logs;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModelRequestsTest {
  @Test
  void aModelThatGivesNoQuantilesServesWithOneWarning() {
    ModelRequests requests =
        new ModelRequests(StreamSettings.builder().quantiles(Horizons.LEVELS).build());
    CobraModel old =
        CobraModel.load(Path.of("src/test/resources/io/cobrastreams/model/format-1.cobra"));

    List<String> said =
        Logs.of(
            "io.cobrastreams.catalog",
            () -> {
              assertThat(requests.of(old)).isSameAs(old);
              requests.of(old.withVersion("2"));
            });

    assertThat(said).singleElement().asString().contains("without --quantiles", "format 1");
    assertThat(requests.of(Horizons.MODEL).quantiles()).isEqualTo(Horizons.LEVELS);
  }
}

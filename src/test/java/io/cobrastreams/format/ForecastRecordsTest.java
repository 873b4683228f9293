package io.cobrastreams.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.format.json.JsonForecasts;
import io.cobrastreams.format.registry.MockRegistry;
import io.cobrastreams.format.registry.RegistrySettings;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Horizons;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ForecastRecordsTest {
  private static final CobraModel MODEL = Horizons.MODEL.withQuantiles(Horizons.LEVELS);

  @ParameterizedTest
  @EnumSource(OutputFormat.class)
  void everyFormatCarriesQuantilesStepsAndForecasts(OutputFormat format) {
    try (MockRegistry registry = new MockRegistry()) {
      registry.accept("t-value", 7);
      FormatSettings formats =
          FormatSettings.builder()
              .output(format)
              .registry(
                  new SchemaRegistry(
                      RegistrySettings.at(registry.url()).withTimeout(Duration.ofMinutes(1))))
              .build();
      for (CobraModel model : List.of(MODEL, Horizons.MODEL)) {
        Prediction sent = model.predict(Horizons.future(1, Horizons.HOURS + 1, 1));
        Prediction read =
            formats.newPredictionDecoder().decode(formats.newEncoder("t").encode(sent));
        assertThat(read.quantiles()).isEqualTo(sent.quantiles()).hasSameSizeAs(model.quantiles());
        assertThat(read.step()).hasValue(2);
        assertThat(read.calibration()).isEqualTo(sent.calibration());

        Forecast forecast = model.forecast(List.of()).get(0);
        assertThat(ForecastRecords.read(ForecastRecords.write(forecast, formats, "t")))
            .isEqualTo(ForecastRecords.read(JsonForecasts.write(forecast)));
      }
    }
  }

  @Test
  void aKeyTellsApartEntitiesOfSeveralColumns() {
    assertThat(ForecastRecords.key(new TreeMap<>(Map.of("a", "x, y", "b", "z")), "sales"))
        .isEqualTo("{\"a\":\"x, y\",\"b\":\"z\"}");
  }
}

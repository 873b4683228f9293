package io.cobrastreams.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.model.Prediction;
import java.util.List;
import org.junit.jupiter.api.Test;

class LiveErrorTest {
  private static final Prediction TEN =
      new Prediction(10, 9, 11, 5, "1", List.of("lasso"), new double[] {6}, List.of(), List.of());

  private final LiveError live = new LiveError();

  @Test
  void oneWildLabelDoesNotBlindTheTotalForEver() {
    live.add(TEN, Double.MAX_VALUE, "1");
    for (int second = 0; second < 3; second++) {
      for (int label = 0; label < 50; label++) {
        live.add(TEN, 11, "1");
      }
      live.tick(second);
    }
    assertThat(live.squaredError()).isEqualTo(100);
    assertThat(live.scores().get(0).latest().error()).isFinite();
  }

  @Test
  void theRecentMeanKnowsOnlyEarlierLabels() {
    List.of(10.0, 14.0, 18.0).forEach(truth -> live.add(TEN, truth, "1"));

    assertThat(recentMeanError()).isCloseTo(Math.sqrt((0 + 16 + 36) / 3.0), within(1e-9));
  }

  @Test
  void theRecentMeanRecoversFromAWildLabel() {
    live.add(TEN, -Double.MAX_VALUE, "1");
    for (int label = 0; label < 3000; label++) {
      live.add(TEN, 11, "1");
    }

    assertThat(recentMeanError()).isLessThan(1e-9);
  }

  private double recentMeanError() {
    return live.latest().orElseThrow().naive().get(LiveScore.RECENT_MEAN);
  }
}

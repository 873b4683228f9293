package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.streams.StreamSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitScheduleTest {
  private final FitSchedule schedule = new FitSchedule(StreamSettings.builder().build(), 0);

  @ParameterizedTest
  @CsvSource({"30", "200", "1500"})
  void oneLabelEveryThreeSecondsIsFittedOnceAnInterval(long rows) {
    assertThat(fits(200, false, rows, second -> second % 3 == 0 ? 1 : 0))
        .containsExactly(60, 123, 186);
  }

  @Test
  void aTrickleWaitsForOneRowInAHundred() {
    assertThat(fits(700, false, 10_000, second -> second % 3 == 0 ? 1 : 0))
        .containsExactly(297, 597);
  }

  @ParameterizedTest
  @CsvSource({
    "1000, 50, 2",
    "1000, 49, 60",
    "1000, 9, 1800",
    "100, 9, 60",
    "30000000, 500000, 2",
    "30000000, 100000, 60",
    "30000000, 1, 1800"
  })
  void theLargerABatchTheSoonerItIsFitted(long rows, int batch, int second) {
    assertThat(fits(4000, false, rows, at -> at == 0 ? batch : 0)).containsExactly(second);
  }

  @Test
  void aTenThousandthOfALongHistoryEachMinuteIsFittedTwiceAnHour() {
    assertThat(fits(3700, false, 30_000_000, second -> 50)).containsExactly(1800, 3601);
  }

  @Test
  void theFirstModelWaitsForNeitherEnoughRowsNorTheInterval() {
    assertThat(fits(20, true, 100_000, second -> second == 0 ? 1 : 0)).containsExactly(2);
  }

  @Test
  void aSteadyFlowPutsTheFirstModelOffForTenSeconds() {
    assertThat(fits(15, true, 100_000, second -> 1)).containsExactly(10);
  }

  @Test
  void oneForgottenRowIsFittedAfterTheQuietPeriodAndTheTrickleAfterItWaits() {
    schedule.refitSoon();

    assertThat(fits(600, false, 1_000_000, second -> second % 3 == 0 ? 1 : 0)).containsExactly(2);
  }

  @Test
  void aSteadyFlowPutsChangedSettingsOffForOneInterval() {
    schedule.refitSoon();

    assertThat(fits(600, false, 1_000_000, second -> 1)).containsExactly(60);
  }

  /** Returns the seconds at which fits start, given the rows that come in each second. */
  private List<Integer> fits(int seconds, boolean first, long rows, IntUnaryOperator arrivals) {
    List<Integer> fits = new ArrayList<>();
    boolean changed = false;
    for (int second = 0; second < seconds; second++) {
      int count = arrivals.applyAsInt(second);
      if (count > 0) {
        schedule.rowsChanged(count, second * 1000L);
        changed = true;
      }
      if (changed && schedule.isDue(second * 1000L, first, rows)) {
        fits.add(second);
        changed = false;
      }
    }
    return fits;
  }
}

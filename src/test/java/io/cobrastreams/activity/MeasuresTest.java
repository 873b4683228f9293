package io.cobrastreams.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.CardPayments;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Stored models were fitted on these values, so they must stay as they are. */
class MeasuresTest {
  private static final long HOUR = 3_600_000;
  private static final Signal.Target FRAUD = new Signal.Target(1, 0.2);
  private static final TimeSpec TIMELINE =
      CardPayments.settings()
          .build()
          .timeline()
          .orElseThrow()
          .withClasses(new Classes(List.of("no", "yes")));

  /** The delay of the first two is over. The last but one is another card's. */
  private static final List<Row> ROWS =
      List.of(
          CardPayments.labelled(payment(-72, 1, 1, 10), true),
          CardPayments.labelled(payment(-48, 1, 2, 20), false),
          CardPayments.labelled(payment(-3, 1, 1, 30), true),
          payment(-2, 2, 1, 999),
          payment(-1, 1, 2, 60));

  static Stream<Arguments> measures() {
    double level = (60 + 30 * 0.8 + 20 * 0.64 + 10 * 0.512) / (1 + 0.8 + 0.64 + 0.512);
    double usual = mean(128);
    double deviation =
        Math.sqrt(DoubleStream.of(60, 30, 20, 10).map(each -> Math.pow(each - usual, 2)).sum() / 4);
    double keep = Math.pow(0.5, 1 / 256.0);
    double rate = (5 * 0.2 + keep) / (5 + 1 + keep);
    return Stream.of(
        Arguments.of(Measure.RECORDS, "", 3 * HOUR, Math.log1p(2)),
        Arguments.of(Measure.SINCE, "", 3, Math.log1p(48 * 3600)),
        Arguments.of(Measure.SINCE, "", 5, Math.log1p(3e8)),
        Arguments.of(Measure.GAP_BEFORE, "", 0, Math.log1p(2 * 3600)),
        Arguments.of(Measure.SUM, "amount", 24 * HOUR, Math.log1p(90)),
        Arguments.of(Measure.CHANGE, "amount", 0, 40),
        Arguments.of(Measure.CHANGE_IN_DELAY, "amount", 0, 80),
        Arguments.of(Measure.LEVEL, "amount", 4, level),
        Arguments.of(Measure.OFF_LEVEL, "amount", 4, 100 - level),
        Arguments.of(Measure.TREND, "amount", 0, level - mean(16)),
        Arguments.of(Measure.RATIO, "amount", 0, Math.log(101 / (1 + usual))),
        Arguments.of(Measure.DEVIATION, "amount", 0, (100 - usual) / deviation),
        Arguments.of(Measure.MEETINGS, "terminal", 0, Math.log1p(2)),
        Arguments.of(Measure.SINCE_MEETING, "terminal", 0, Math.log1p(3 * 3600)),
        Arguments.of(Measure.PARTNER_RATE, "terminal", 0, (1 - rate) / 3),
        Arguments.of(Measure.LABELS, "", 0, Math.log1p(2)),
        Arguments.of(Measure.RATE, "", 1, (0.25 * 0.2 + 0.5) / (0.25 + 1 + 0.5)),
        Arguments.of(Measure.RECENT_RATE, "", 30 * HOUR, 0.1 / 1.5),
        Arguments.of(Measure.SINCE_CLASS, "", 0, Math.log1p(72 * 3600)));
  }

  @ParameterizedTest
  @MethodSource("measures")
  void aMeasureOfTheEntityHasItsValue(Measure measure, String about, long span, double expected) {
    assertThat(value(new Signal(measure, Keeping.ENTITY, about, span, FRAUD)))
        .isCloseTo(expected, within(1e-9));
  }

  @Test
  void aFurtherKeyHasTheRecordsOfAllEntitiesAndEveryMeasureIsCovered() {
    assertThat(value(new Signal(Measure.CHANGE, "terminal", "amount", 0, FRAUD)))
        .isEqualTo(100 - 999);
    assertThat(measures().map(each -> each.get()[0])).contains((Object[]) Measure.values());
  }

  private static double value(Signal signal) {
    History history = new History(TIMELINE, 0);
    history.learn(ROWS);
    HistoryFeatures features =
        new HistoryFeatures(TIMELINE, HistorySurvey.of(history).seasonality());
    double[] vector = new double[1];
    new Activity(features, List.of(signal), Activity.Habits.UNKNOWN)
        .keys()
        .get(0)
        .write(
            TIMELINE.place(payment(0, 1, 1, 100)),
            Activity.Sources.of(history.source()),
            vector,
            0);
    return vector[0];
  }

  private static double mean(int span) {
    double keep = span / (span + 1.0);
    return (60 + keep * (30 + keep * (20 + keep * 10))) / (1 + keep * (1 + keep * (1 + keep)));
  }

  private static Row payment(int hour, int card, int terminal, double amount) {
    return CardPayments.record(CardPayments.START.plusMillis(hour * HOUR), card, terminal, amount);
  }
}

package io.cobrastreams.training;

import static io.cobrastreams.testing.Shops.day;
import static io.cobrastreams.testing.Shops.label;
import static io.cobrastreams.testing.Shops.rmse;
import static io.cobrastreams.testing.Shops.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.cli.option.DurationConverter;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.testing.Shops;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class CalendarsTest {
  private static final ZoneId PARIS = ZoneId.of("Europe/Paris");

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aTimesOwnOffsetKeepsItsSlotThroughSummerTime(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 8 * 168)
            .mapToObj(hour -> ZonedDateTime.of(2024, 2, 11, 0, 0, 0, 0, PARIS).plusHours(hour))
            .map(
                time ->
                    row(
                        time.toOffsetDateTime(),
                        (time.getHour() >= 8 && time.getHour() < 18 ? 90 : 20)
                            + 3 * random.nextGaussian()))
            .toList();
    List<Row> lastWeek = rows.subList(7 * 168, 8 * 168);
    TrainingSettings.Builder settings = series().labelDelay(Duration.ofDays(1));
    CobraModel model = CobraModel.fromBytes(fit(settings, rows.subList(0, 7 * 168)).toBytes());

    assertThat(rmse(model.knowing(rows), lastWeek)).isLessThan(3.6);
    assertThat(
            rmse(
                fit(
                        settings.timeZone(ZoneOffset.UTC).machines(List.of("same-slot-week")),
                        rows.subList(0, 7 * 168))
                    .knowing(rows),
                lastWeek))
        .isGreaterThan(12);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aMidnightKeepsItsWeekdayThroughSummerTime(long seed) {
    List<Row> rows =
        Shops.of("a", 100, 0, 112, new Random(seed)).stream()
            .map(
                row ->
                    row(
                        Shops.START
                            .plusDays(day(row))
                            .atStartOfDay(ZoneId.of("Europe/London"))
                            .toOffsetDateTime(),
                        label(row)))
            .toList();

    assertThat(rmse(fit(series(), rows.subList(0, 90)).knowing(rows), rows.subList(91, 112)))
        .isLessThan(8);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aMonthsFirstAndLastDayAreSeen(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        days(
            1280,
            day ->
                100
                    + (day.getDayOfMonth() == 1
                        ? 80
                        : day.getDayOfMonth() == day.lengthOfMonth() ? -40 : 0)
                    + 5 * random.nextGaussian());

    assertThat(rmse(fit(series(), rows.subList(0, 1095)).knowing(rows), rows.subList(1095, 1280)))
        .isLessThan(6);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aDateOnWhichAShopWasAlwaysShutIsKnownFromTheYearsBefore(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        days(
            1830,
            day ->
                day.getMonthValue() == 12
                        && (day.getDayOfMonth() == 25 || day.getDayOfMonth() == 26)
                    ? 0
                    : (day.getDayOfWeek().getValue() > 5 ? 140 : 90) + 5 * random.nextGaussian());
    List<Row> later = rows.subList(1790, 1830);
    CobraModel model = fit(series(), rows.subList(0, 1790)).knowing(rows);

    assertThat(rmse(model, where(later, row -> label(row) == 0))).isLessThan(12);
    assertThat(rmse(model, where(later, row -> label(row) > 0))).isLessThan(15);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void holidaysThatMoveAreKnownFromTheirCalendar(long seed) {
    Random random = new Random(seed);
    Set<Integer> shut =
        Set.copyOf(HolidayCalendars.days("DE-BY", 1_600_000_000_000L, 1_600_000_000_000L));
    List<Row> rows =
        days(
            1250,
            day -> shut.contains((int) day.toEpochDay()) ? 0 : 100 + 5 * random.nextGaussian());
    CobraModel model =
        CobraModel.fromBytes(fit(series().holidays("de-by"), rows.subList(0, 1150)).toBytes())
            .knowing(rows);
    Row easterMonday = where(rows, row -> row.text(0).equals("2024-04-01")).get(0);

    assertThat(label(easterMonday)).isZero();
    assertThat(model.predict(easterMonday).value()).isLessThan(8);
    assertThat(rmse(model, rows.subList(1150, 1250))).isLessThan(7);
  }

  @Test
  void anUnknownCountryOrRegionIsRefusedWithTheKnownOnes() {
    assertThatThrownBy(() -> series().holidays("Germany"))
        .hasMessageContaining("\"Germany\"")
        .hasMessageContaining("DE,");
    assertThatThrownBy(() -> series().holidays("DE-XX"))
        .hasMessageContaining("regions")
        .hasMessageContaining("BY");
  }

  @ParameterizedTest
  @CsvSource({
    "2012-Q1, 2012-01-01T00:00:00Z",
    "Q4 2012, 2012-10-01T00:00:00Z",
    "2020-W01, 2019-12-30T00:00:00Z",
    "2020W537, 2021-01-03T00:00:00Z",
    "2024-01-31 24:00, 2024-02-01T00:00:00Z",
    "2024-01-31T24:00:00Z, 2024-02-01T00:00:00Z"
  })
  void quartersWeeksAndTheEndOfADayAreRead(String text, Instant meant) {
    assertThat(TimeFormat.AUTO.read(text, ZoneOffset.UTC)).isEqualTo(meant.toEpochMilli());
  }

  @ParameterizedTest
  @ValueSource(strings = {"2021-W53", "2012-Q5", "2024-01-31 24:01"})
  void timesThatNoCalendarHasAreNone(String text) {
    assertThat(TimeFormat.AUTO.read(text, ZoneOffset.UTC)).isEqualTo(TimeFormat.NONE);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void quartersHaveAYearForTheirSeason(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 80)
            .mapToObj(
                q ->
                    row(
                        (2000 + q / 4) + "-Q" + (1 + q % 4),
                        60 + 20 * (q % 4) + 2 * random.nextGaussian()))
            .toList();

    assertThat(rmse(fit(series(), rows.subList(0, 68)).knowing(rows), rows.subList(68, 80)))
        .isLessThan(3.5);
  }

  @Test
  void aYearAndItsWeekAreToldFromDigits() {
    List<Row> rows =
        IntStream.range(0, 104)
            .mapToObj(week -> row(202_101 + 100 * (week / 52) + week % 52, week))
            .toList();
    HistorySpec spec = fit(series().machines(List.of("ridge")), rows).historySpec().orElseThrow();

    assertThat(spec.newest()).isEqualTo(Instant.parse("2022-12-26T00:00:00Z").toEpochMilli());
  }

  @Test
  void aSpreadsheetsDaysGetAdviceThatWorks() {
    List<Row> rows = IntStream.range(0, 60).mapToObj(day -> row(45_293 + day, day)).toList();
    TrainingSettings.Builder settings = series().machines(List.of("ridge"));

    assertThatThrownBy(() -> fit(settings, rows)).hasMessageContaining("--time-format spreadsheet");
    assertThat(
            fit(settings.timeFormat(TimeFormat.SPREADSHEET), rows)
                .historySpec()
                .orElseThrow()
                .newest())
        .isEqualTo(Instant.parse("2024-03-01T00:00:00Z").toEpochMilli());
  }

  @ParameterizedTest
  @CsvSource({
    "2023-03-01, 2023-02-01",
    "2023-02-01, 2023-01-01",
    "2023-02-28, 2023-01-31",
    "2023-08-15, 2023-07-15"
  })
  void aDelayOfAMonthGoesByTheCalendar(LocalDate record, LocalDate newestKnown) {
    List<Row> rows = days(1000, LocalDate::toEpochDay);
    CobraModel model =
        fit(
            series()
                .labelDelay(new DurationConverter().convert("1mo"))
                .machines(List.of("last-label")),
            rows);

    assertThat(model.predict(row(record, 0)).output(0))
        .isEqualTo((double) newestKnown.toEpochDay());
  }

  private static List<Row> days(int count, ToDoubleFunction<LocalDate> label) {
    return IntStream.range(0, count)
        .mapToObj(LocalDate.of(2021, 1, 1)::plusDays)
        .map(day -> row(day, label.applyAsDouble(day)))
        .toList();
  }

  private static Row row(Object time, double label) {
    return Row.builder().text("t", time.toString()).number("y", label).build();
  }

  private static TrainingSettings.Builder series() {
    return TrainingSettings.forLabel("y").time("t");
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}

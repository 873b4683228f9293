package io.cobrastreams.feature.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeFormatTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      AUTO | 2024-03-01T14:30:05 | 2024-03-01T14:30:05Z
      AUTO | 2024-03-01T14:30:05Z | 2024-03-01T14:30:05Z
      AUTO | 2024-03-01 14:30:05.123456+02:00 | 2024-03-01T12:30:05.123Z
      AUTO | 2024-03-01T14:30+01:00[Europe/Paris] | 2024-03-01T13:30:00Z
      AUTO | 2024-03-01 14:30:05 -0530 | 2024-03-01T20:00:05Z
      AUTO | 2024-03-01 14:30:05 UTC | 2024-03-01T14:30:05Z
      AUTO | 2024/3/1 | 2024-03-01T00:00:00Z
      AUTO | 2024-03 | 2024-03-01T00:00:00Z
      AUTO | 20240301T143005 | 2024-03-01T14:30:05Z
      AUTO | 01.03.2024 14:30 | 2024-03-01T14:30:00Z
      AUTO | 1-Mar-24 | 2024-03-01T00:00:00Z
      AUTO | Fri, 01 Mar 2024 14:30:05 GMT | 2024-03-01T14:30:05Z
      AUTO | March 1st, 2024 12:05 AM | 2024-03-01T00:05:00Z
      AUTO | 01/Mar/2024:14:30:05 +0000 | 2024-03-01T14:30:05Z
      AUTO | 13/01/2024 | 2024-01-13T00:00:00Z
      DAY_FIRST | 01/03/2024 2:30 pm | 2024-03-01T14:30:00Z
      MONTH_FIRST | 01/03/99 | 1999-01-03T00:00:00Z
      MONTH_FIRST | 2024-03-01 | 2024-03-01T00:00:00Z
      """)
  void aTextIsReadAsItsWriterMeantIt(TimeFormat format, String text, Instant meant) {
    assertThat(format.read(text, ZoneOffset.UTC)).isEqualTo(meant.toEpochMilli());
  }

  @ParameterizedTest
  @CsvSource({
    "AUTO, 1709303405, 2024-03-01T14:30:05Z",
    "AUTO, 1709303405.123, 2024-03-01T14:30:05.123Z",
    "AUTO, 1709303405123, 2024-03-01T14:30:05.123Z",
    "AUTO, 1709303405123456, 2024-03-01T14:30:05.123Z",
    "AUTO, 1709303405123456789, 2024-03-01T14:30:05.123Z",
    "DIGITS, 20240301, 2024-03-01T00:00:00Z",
    "DIGITS, 2024030114, 2024-03-01T14:00:00Z",
    "DIGITS, 2024, 2024-01-01T00:00:00Z",
    "DAYS, 19783, 2024-03-01T00:00:00Z"
  })
  void aNumberIsReadInItsUnit(TimeFormat format, double number, Instant meant) {
    assertThat(format.read(number, ZoneOffset.UTC)).isEqualTo(meant.toEpochMilli());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "01/03/2024",
        "2024-02-30",
        "2024-03-01T25:00:00",
        "soon",
        "14:30",
        "1.2.3",
        "2024-03-01 or so",
        ""
      })
  void whatIsAmbiguousOrNoTimeIsNotGuessed(String text) {
    assertThat(TimeFormat.AUTO.read(text, ZoneOffset.UTC)).isEqualTo(TimeFormat.NONE);
  }

  @Test
  void onlyATimeWithoutAZoneTakesTheGivenOne() {
    ZoneId seoul = ZoneId.of("Asia/Seoul");

    assertThat(TimeFormat.AUTO.read("2024-03-01 09:00", seoul))
        .isEqualTo(TimeFormat.AUTO.read("2024-03-01T00:00:00Z", seoul));
  }

  @Test
  void oneDateSettlesTheOrderOfAWholeColumn() {
    assertThat(survey("01/02/2024", "13/02/2024").format()).isEqualTo(TimeFormat.DAY_FIRST);
    assertThat(survey("01/02/2024", "01/13/2024").format()).isEqualTo(TimeFormat.MONTH_FIRST);
    assertThat(survey("01/02/2024", "01/13/2024").doubt()).isEmpty();
  }

  @Test
  void aColumnThatSettlesNothingSaysWhy() {
    TimeSurvey steps = new TimeSurvey();
    steps.add(17);

    assertThat(survey("01/02/2024").doubt().orElseThrow().cause()).contains("01/02/2024");
    assertThat(survey("13/01/2024", "01/13/2024").doubt().orElseThrow().cause())
        .contains("day first in \"13/01/2024\"");
    assertThat(steps.doubt().orElseThrow().candidates()).contains(TimeFormat.SECONDS);
  }

  private static TimeSurvey survey(String... cells) {
    TimeSurvey survey = new TimeSurvey();
    Arrays.stream(cells).forEach(survey::add);
    return survey;
  }
}

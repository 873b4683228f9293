package io.cobrastreams.cli.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.streams.StreamSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class StreamOptionsTest {
  private static StreamSettings parse(String... args) {
    StreamOptions options = new StreamOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(args);
    return options.settings().build();
  }

  @ParameterizedTest
  @CsvSource({
    "--gate, gate, true",
    "--no-gate, gate, false",
    "--gate=false, gate, false",
    "--gate=true, gate, true",
    "--guarantee=at-least-once, guarantee, at-least-once",
    "--missing=refuse, refuseGaps, true",
    "--keep-models=3, keepModels, 3",
    "--quiet-period=500ms, quietPeriod, PT0.5S",
    "--fit-interval=1.5m, fitInterval, PT1M30S",
    "--fit-interval=2d, fitInterval, PT48H",
    "--fit-interval=0, fitInterval, PT0S"
  })
  void aFlagReachesItsSetting(String flag, String setting, String value) {
    assertThat(parse(flag)).extracting(setting).hasToString(value);
  }

  @ParameterizedTest
  @CsvSource({
    "--threads=0, --threads must be from 1",
    "--sample-size=29, --sample-size must be 30 or more",
    "--gate-tolerance=NaN, --gate-tolerance must be 0 or more",
    "--fit-interval=60, is not a time such as"
  })
  void aValueOutOfRangeIsRefusedWithTheRule(String flag, String rule) {
    assertThatThrownBy(() -> parse(flag)).hasMessageContaining(rule);
  }
}

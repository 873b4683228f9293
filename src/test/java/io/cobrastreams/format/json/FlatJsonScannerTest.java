package io.cobrastreams.format.json;

import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;

class FlatJsonScannerTest {
  private static final String[] NAMES = {
    "a", "b", "ab", "é", "", "x y", "op", "after", "schema", "payload", "\\n"
  };
  private static final String[] ODD_VALUES = {
    "null",
    "true",
    "false",
    "'d'",
    "'1.50'",
    "''",
    "'\\u00e9'",
    "'日本'",
    "-0",
    "-0.0",
    "01",
    "1.",
    ".5",
    "+1",
    "1e",
    "1e400",
    "1E-400",
    "NaN",
    "{}",
    "[1]",
    "9007199254740993",
    "999999999999999"
  };

  private final Random random = new Random(1);
  private final FlatJsonScanner scanner = new FlatJsonScanner(Row.builder());
  private final JsonRows twin = new JsonRows(Row.builder());

  @Test
  void whateverItAcceptsItReadsAsJacksonDoes() {
    int accepted = 0;
    for (int trial = 0; trial < 50_000; trial++) {
      byte[] record = randomRecord();
      if (random.nextInt(4) == 0) {
        record[random.nextInt(record.length)] = (byte) random.nextInt(256);
      }
      Row fast = scanner.scan(record, 0);
      if (fast != null) {
        accepted++;
        Row slow = twin.read(record, 0, change -> {});
        assertThat(cells(fast)).isEqualTo(cells(slow));
        assertThat(fast.toString()).isEqualTo(slow.toString());
      }
    }
    assertThat(accepted).isGreaterThan(10_000);
  }

  @Test
  void theUsualRecordNeedsNoParser() {
    assertThat(
            scanner.scan(
                json("{'a': -1.25, 'b': 0.30000000000000004, 'c': 'red', 'd': null}\n"), 0))
        .hasToString("{a=-1.25, b=0.30000000000000004, c=red, d=}");
  }

  private byte[] randomRecord() {
    StringJoiner fields = new StringJoiner(random.nextBoolean() ? "," : " ,\n", "{", "}");
    for (int left = random.nextInt(4); left >= 0; left--) {
      fields.add("'" + NAMES[random.nextInt(NAMES.length)] + "':" + randomValue());
    }
    return json(fields.toString());
  }

  private String randomValue() {
    return switch (random.nextInt(4)) {
      case 0 -> ODD_VALUES[random.nextInt(ODD_VALUES.length)];
      case 1 -> Double.toString(random.nextGaussian() * Math.pow(10, random.nextInt(-30, 30)));
      case 2 -> Long.toString(random.nextLong() >> random.nextInt(64));
      default ->
          random.nextInt(-99_999, 99_999)
              + "."
              + (random.nextLong(Long.MAX_VALUE) >> random.nextInt(63));
    };
  }
}

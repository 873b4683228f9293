package io.cobrastreams.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

class CellsTest {
  @Property(tries = 3000, seed = "1")
  void aNumberOfUpToFifteenDigitsIsSpelledWithThose(
      @ForAll @LongRange(min = -99_999_999_999_999L, max = 99_999_999_999_999L) long leading,
      @ForAll @IntRange(min = 1, max = 9) int last,
      @ForAll @IntRange(min = 1, max = 20) int places) {
    BigDecimal written = BigDecimal.valueOf(10 * leading + last, places);

    assertThat(Cells.spell(Double.parseDouble(written.toString()))).isEqualTo(written.toString());
  }

  @Property(tries = 3000, seed = "1")
  void aNumberBesideAShortOneReadsBackAsItself(@ForAll int thousandths) {
    double number = Math.nextUp(thousandths / 1000.0);

    assertThat(Cells.parse(Cells.spell(number))).isEqualTo(number);
  }
}

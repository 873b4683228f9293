package io.cobrastreams.feature.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AmountTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "$4,000.50|false|4000.5|$",
        "-$12|false|-12|$",
        "$-12|false|-12|$",
        "($1,200)|false|-1200|$",
        "US$ 5|false|5|us$",
        "EUR 12.5|false|12.5|eur",
        "₹12,34,567|false|1234567|₹",
        "1'200.5 CHF|false|1200.5|chf",
        "1.234,56\u00a0€|true|1234.56|€",
        "1 200|true|1200|``",
        ".5%|false|0.5|%",
        "1248 CC|false|1248|cc",
        "17.3 km/kg|false|17.3|km/kg",
        "80m²|false|80|m²",
        "5 MW|false|5|MW",
        "5 mW|false|5|mw",
        "−3 °C|false|-3|°c",
        "１，２００．５ｋｇ|false|1200.5|kg",
        "￥３００|false|300|¥",
        "2:30 PM|false|14.5|h:mm"
      })
  void anAmountIsANumberAndAUnit(String text, boolean decimalComma, double value, String unit) {
    assertThat(Amount.read(text, decimalComma)).isEqualTo(new Amount(value, unit));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "$",
        "kg",
        "12,5",
        "1,23",
        "1,2345",
        "1.2.3",
        "3rd",
        "A12",
        "ABC 12",
        "10-20",
        "5+",
        "2024-03-01",
        "190Nm@ 2000rpm",
        "12:75",
        "555 123 4567"
      })
  void whatIsNoAmountIsNotGuessedAt(String text) {
    assertThat(Amount.read(text, false)).isNull();
  }
}

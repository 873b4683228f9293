package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.text.Amount;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A column of numbers with a currency, a unit or thousands separators. Units are never converted or
 * mixed: each has a number of its own in the vector, and a mark for when it is not the cell's.
 *
 * @param units commonest first
 * @param parts the values in each unit
 */
public record QuantityFeature(
    String name, boolean decimalComma, List<String> units, List<NumberFeature> parts)
    implements Feature {
  public QuantityFeature {
    if (units.isEmpty() || units.size() != parts.size()) {
      throw new IllegalArgumentException("the units of " + Cells.quote(name) + " do not add up");
    }
  }

  /** Reads a cell, or returns null. A number that did not come as text has no separators. */
  public static @Nullable Amount amount(Row row, int cell, boolean decimalComma) {
    if (cell < 0 || row.isMissing(cell)) {
      return null;
    }
    Amount written = row.isText(cell) ? Amount.read(row.text(cell), decimalComma) : null;
    return written == null && Double.isFinite(row.number(cell))
        ? new Amount(row.number(cell), "")
        : written;
  }

  @Override
  public ColumnKind kind() {
    return ColumnKind.NUMBER;
  }

  @Override
  public String summary() {
    if (units.equals(List.of(""))) {
      return decimalComma ? "with decimal commas" : "read from text";
    }
    return units.stream()
        .map(unit -> unit.isEmpty() ? "with no unit" : "in " + unit)
        .collect(Collectors.joining(" and, apart, "));
  }

  @Override
  public Object typical() {
    double median = parts.get(0).median();
    if (units.get(0).equals(Amount.CLOCK)) {
      long minutes = Math.round(60 * median);
      return minutes / 60 + (minutes % 60 < 10 ? ":0" : ":") + minutes % 60;
    }
    String number = Cells.spell(median);
    return ((decimalComma ? number.replace('.', ',') : number) + " " + units.get(0)).strip();
  }

  @Override
  public List<Double> shares() {
    return parts.get(0).shares();
  }

  @Override
  public int bin(Row row, int cell) {
    Amount amount = amount(row, cell, decimalComma);
    return parts.get(0).binOf(amount != null && place(amount) == 0 ? amount.value() : Double.NaN);
  }

  @Override
  public int extraWidth() {
    return parts.stream().mapToInt(part -> 1 + part.extraWidth()).sum();
  }

  @Override
  public Reading write(Row row, int cell, VectorWriter out) {
    Amount amount = amount(row, cell, decimalComma);
    int place = amount == null ? -1 : place(amount);
    double value = amount == null ? Double.NaN : amount.value();
    Reading reading =
        place < 0
            ? Reading.lacking(row, cell, parts.get(0).gapWords())
            : parts.get(place).judge(value);
    int next = 0;
    for (int unit = 0; unit < parts.size(); unit++) {
      NumberFeature part = parts.get(unit);
      boolean present = unit == place && !reading.isGap();
      out.extra(next++, present ? FeatureSchema.bounded(value) : part.median());
      if (part.marksGaps()) {
        out.extra(next++, present ? 0 : 1);
      }
    }
    boolean assumed = amount != null && reading == Reading.USUAL && !units.contains(amount.unit());
    return assumed && !Amount.isCurrency(units.get(0)) ? Reading.NO_UNIT : reading;
  }

  @Override
  public String needs() {
    return "a number such as " + Cells.quote(typical().toString());
  }

  /** A bare number has the column's unit, if there is only one. */
  private int place(Amount amount) {
    return units.size() == 1 && amount.unit().isEmpty() ? 0 : units.indexOf(amount.unit());
  }
}

package io.cobrastreams.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A label before any model has said whether it is a number or a class. Stores hold these, so that
 * they outlast a change of the classes.
 *
 * @param asNumber its label is NaN if the cell spells no number
 * @param word a hash of the class that the cell names, or 0 if the cell is a plain number
 */
public record WrittenLabel(Observation asNumber, int word) {
  /** Reads the label of a row, which may have none, given where it belongs. */
  static WrittenLabel of(Row given, Label label, Observation place) {
    Row row = label.filled(given);
    boolean plain = !label.isSpelledIn(row) || row.isNumber(row.indexOf(label.name()));
    return new WrittenLabel(
        place.withLabel(label.isIn(row) ? label.of(row) : Double.NaN),
        plain ? 0 : hash(label.spellingIn(row)));
  }

  /** Returns what reads labels as a model does. One that the model cannot use comes out as NaN. */
  public static Function<WrittenLabel, Observation> reader(@Nullable Classes classes) {
    if (classes == null) {
      return WrittenLabel::asNumber;
    }
    Map<Integer, Double> byWord = new HashMap<>();
    Map<Double, Double> byNumber = new HashMap<>();
    for (String name : classes.names()) {
      byWord.put(hash(name), (double) classes.placeOf(name));
      byNumber.put(Cells.parse(Classes.key(name)), (double) classes.placeOf(name));
    }
    byNumber.remove(Double.NaN);
    return written -> {
      Observation its = written.asNumber;
      double place =
          written.word == 0
              ? byNumber.getOrDefault(its.label(), Double.NaN)
              : byWord.getOrDefault(written.word, Double.NaN);
      return its.withLabel(place);
    };
  }

  private static int hash(String spelling) {
    CRC32C crc = new CRC32C();
    crc.update(Classes.key(spelling).getBytes(UTF_8));
    return crc.getValue() == 0 ? 1 : (int) crc.getValue();
  }

  public WrittenLabel unlabelled() {
    return new WrittenLabel(asNumber.unlabelled(), 0);
  }

  public List<WrittenLabel> echoes() {
    return asNumber.echoes().stream().map(echo -> new WrittenLabel(echo, word)).toList();
  }
}

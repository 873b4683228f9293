package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredCurve;
import io.cobrastreams.avro.StoredEncoding;
import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.machine.encoding.Curve;
import io.cobrastreams.machine.encoding.LabelScale;
import io.cobrastreams.machine.encoding.TermEncoding;
import io.cobrastreams.machine.encoding.TermEncoding.Additive;
import io.cobrastreams.machine.encoding.TermEncoding.TermTable;
import java.util.List;
import java.util.Objects;

/** Maps what a fit learned about terms to its Avro record and back. */
public final class StoredEncodings {
  private StoredEncodings() {}

  public static StoredEncoding store(TermEncoding encoding) {
    TermTable table = encoding.table();
    Additive rest = encoding.additive();
    LabelScale scale = rest.scale();
    return new StoredEncoding(
        Packed.of(table.terms()),
        Packed.of(table.weights()),
        Packed.of(table.steps()),
        Packed.of(table.rows()),
        rest.intercept(),
        Packed.of(rest.centers()),
        rest.curves().stream()
            .map(c -> new StoredCurve(c.column(), Packed.of(c.knots()), Packed.of(c.heights())))
            .toList(),
        scale.logarithmic(),
        scale.shift(),
        scale.low(),
        scale.high(),
        Packed.of(encoding.used()));
  }

  public static TermEncoding restore(StoredEncoding stored, VectorLayout layout) {
    List<Curve> curves =
        stored.getCurves().stream()
            .map(
                c ->
                    new Curve(
                        Objects.checkIndex(c.getColumn(), layout.width()),
                        Packed.doubles(c.getKnots()),
                        Packed.doubles(c.getHeights())))
            .toList();
    LabelScale scale =
        new LabelScale(
            stored.getLogarithmic(), stored.getShift(), stored.getLow(), stored.getHigh());
    return new TermEncoding(
        layout,
        new TermTable(
            Packed.longs(stored.getTerms()),
            Packed.doubles(stored.getWeights()),
            Packed.doubles(stored.getSteps()),
            Packed.doubles(stored.getRows())),
        new Additive(stored.getIntercept(), Packed.doubles(stored.getCenters()), curves, scale),
        Packed.columns(stored.getUsed(), 0, layout.width()));
  }
}

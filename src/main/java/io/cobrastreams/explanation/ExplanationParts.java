package io.cobrastreams.explanation;

import io.cobrastreams.explanation.RowArchive.ShownRow;
import io.cobrastreams.feature.CobraException;
import java.nio.BufferUnderflowException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a model holds in order to say why.
 *
 * @param meanLabel that of the training rows; of no meaning for classes
 * @param rises for each of the explainer's columns, as {@link Importance#rise}
 * @param archive null if the model is to hold no training rows
 * @param archived for each cut, where the archive has each row of its matrix
 */
public record ExplanationParts(
    Explainer explainer,
    double meanLabel,
    double[] rises,
    @Nullable RowArchive archive,
    List<int[]> archived) {
  public ExplanationParts {
    int rows = archive == null ? 0 : archive.ends().length;
    if (rises.length != explainer.columns().size()
        || archived.stream().flatMapToInt(Arrays::stream).anyMatch(row -> row < 0 || row >= rows)) {
      throw new IllegalArgumentException("the explanations do not suit the model");
    }
  }

  /** Returns the columns, the most important first. */
  public List<Importance> importance() {
    return Shuffling.ranked(explainer.columns(), rises);
  }

  /**
   * Returns a row of a cut's matrix. It is counted from the end, since a live matrix drops rows at
   * its start.
   */
  public ShownRow row(int cut, int fromEnd) {
    if (archive == null) {
      return ShownRow.NONE;
    }
    try {
      int[] places = archived.get(cut);
      return archive.row(places[places.length - 1 - fromEnd]);
    } catch (IndexOutOfBoundsException
        | BufferUnderflowException
        | NegativeArraySizeException
        | ClassCastException e) {
      // Found only now, since to check every row would slow the loading of every model.
      throw new CobraException("The model's training rows are damaged. Copy or train it again.", e);
    }
  }
}

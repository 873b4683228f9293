package io.cobrastreams.format.avro;

import io.cobrastreams.avro.ClassPredictionRecord;
import io.cobrastreams.avro.PredictionRecord;
import io.cobrastreams.format.wire.SchemaFiles;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;

/**
 * The schemas of predictions. Consumers look a schema up by its fingerprint, so a model that has
 * nothing new to say keeps writing the first.
 */
public final class PredictionSchemas {
  /** That of schemas/prediction.avsc. */
  public static final Schema PLAIN = PredictionRecord.getClassSchema();

  /** That of schemas/prediction-with-time.avsc. Each of the two can read the other's records. */
  public static final Schema WITH_TIME = withCalibration();

  /** That of schemas/class-prediction.avsc. */
  public static final Schema OF_CLASSES = ClassPredictionRecord.getClassSchema();

  /** The first two with explanations. */
  public static final Schema EXPLAINED = published("explained-prediction.avsc");

  /** That of classes with explanations. */
  public static final Schema EXPLAINED_CLASSES = published("explained-class-prediction.avsc");

  /** That of numbers with explanations, quantiles and the step. */
  public static final Schema WITH_QUANTILES = published("quantile-prediction.avsc");

  /** That of forecasts. */
  public static final Schema FORECAST = published("forecast.avsc");

  private PredictionSchemas() {}

  private static Schema published(String file) {
    return new Schema.Parser().parse(SchemaFiles.published(file));
  }

  /** With {@code keepsPlain}, an explanation is no reason to leave {@link #PLAIN}. */
  public static Schema of(Prediction prediction, boolean keepsPlain) {
    if (!prediction.quantiles().isEmpty() || prediction.step().isPresent()) {
      return WITH_QUANTILES;
    }
    Schema bare = unexplained(prediction);
    if (prediction.explanation().isEmpty() || (keepsPlain && bare.equals(PLAIN))) {
      return bare;
    }
    return prediction.isClass() ? EXPLAINED_CLASSES : EXPLAINED;
  }

  private static Schema unexplained(Prediction prediction) {
    if (prediction.isClass()) {
      return OF_CLASSES;
    }
    return prediction.calibration().isPresent() ? WITH_TIME : PLAIN;
  }

  private static Schema withCalibration() {
    List<Schema.Field> fields = new ArrayList<>();
    PLAIN.getFields().forEach(field -> fields.add(new Schema.Field(field, field.schema())));
    fields.add(
        new Schema.Field(
            "calibration",
            PLAIN.getField("model").schema(),
            "The calibration that the prediction was made with.",
            "fit"));
    return Schema.createRecord(
        PLAIN.getName(), PLAIN.getDoc(), PLAIN.getNamespace(), false, fields);
  }
}

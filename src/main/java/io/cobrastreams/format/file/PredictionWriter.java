package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.io.Writer;

/** Writes one line for each row of a file: its prediction, or why it has none. */
public interface PredictionWriter {
  /** Writes the objects that the predictions topic carries, and {@code {"error": ...}}. */
  static PredictionWriter jsonLines(Writer out) {
    PredictionEncoder json = PredictionEncoder.json();
    return new PredictionWriter() {
      @Override
      public void write(Prediction prediction) throws IOException {
        out.write(new String(json.encode(prediction), UTF_8) + "\n");
      }

      @Override
      public void writeError(String error) throws IOException {
        out.write(JsonNodeFactory.instance.objectNode().put("error", error) + "\n");
      }
    };
  }

  /** Writes a table with a column for each machine, and its header at once. */
  static PredictionWriter csv(Writer out, CobraModel model, boolean explained) throws IOException {
    return new CsvPredictions(out, model, explained);
  }

  /** Writes a row's prediction. */
  void write(Prediction prediction) throws IOException;

  /** Writes why a row has no prediction. */
  void writeError(String error) throws IOException;
}

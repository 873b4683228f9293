package io.cobrastreams.cli.demo;

import io.cobrastreams.evaluation.paper.Design;
import io.cobrastreams.evaluation.paper.PaperModel;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;

/**
 * The demo's rows: four fifths to learn from, and a fifth held out.
 *
 * @param source where they came from, in words
 * @param generated whether there is no end of new ones
 */
public record DemoData(
    String source, String label, List<Row> training, List<Example> heldOut, boolean generated) {
  /** It has steps, curves and noise, as real data has, and few enough columns to fit quickly. */
  private static final PaperModel MODEL = PaperModel.M5;

  private static final int GENERATED_ROWS = 1500;
  private static final int MAX_ROWS = 10_000;
  private static final int MIN_HELD_OUT = 5;

  /** A record without its label, and the label. */
  record Example(Row features, double truth) {}

  public static DemoData generate() {
    String source = "rows of the COBRA paper's model " + MODEL.number();
    return divide(source, PaperModel.LABEL, draw(1), true);
  }

  public static DemoData of(String source, List<Row> rows, TrainingSettings settings) {
    List<Row> labelled = new ArrayList<>(rows);
    labelled.removeIf(row -> !new Label(settings.label()).isIn(row));
    if (labelled.isEmpty()) {
      // The trainer knows best why: it names the column that was probably meant.
      new Trainer(settings).train(rows);
    }
    int needed = Trainer.MIN_ROWS + MIN_HELD_OUT;
    if (labelled.size() < needed) {
      throw new CobraException(
          "%s has %d rows with a label, and the demo needs %d."
              .formatted(source, labelled.size(), needed));
    }
    Collections.shuffle(labelled, new Random(1));
    if (labelled.size() > MAX_ROWS) {
      return divide(
          "10,000 rows of " + source, settings.label(), labelled.subList(0, MAX_ROWS), false);
    }
    return divide(source, settings.label(), labelled, false);
  }

  /** Returns examples without end: new ones if they are generated, else the held-out ones again. */
  public Iterator<Example> endless() {
    return LongStream.iterate(2, seed -> seed + 1)
        .mapToObj(seed -> generated ? examples(draw(seed), label) : heldOut)
        .flatMap(List::stream)
        .iterator();
  }

  double trainingMean() {
    return training.stream().mapToDouble(new Label(label)::of).average().orElseThrow();
  }

  private static List<Row> draw(long seed) {
    return MODEL.rows(Design.CORRELATED, GENERATED_ROWS, seed);
  }

  private static DemoData divide(String source, String label, List<Row> rows, boolean generated) {
    int cut = Math.max(Trainer.MIN_ROWS, rows.size() - rows.size() / 5);
    List<Example> heldOut = examples(rows.subList(cut, rows.size()), label);
    return new DemoData(source, label, List.copyOf(rows.subList(0, cut)), heldOut, generated);
  }

  private static List<Example> examples(List<Row> rows, String label) {
    Row.Builder features = Row.builder();
    List<Example> examples = new ArrayList<>();
    for (Row row : rows) {
      int hidden = row.indexOf(label);
      for (int cell = 0; cell < row.size(); cell++) {
        if (cell != hidden) {
          features.text(row.name(cell), row.text(cell));
        }
      }
      examples.add(new Example(features.build(), new Label(label).of(row)));
    }
    return examples;
  }
}

package io.cobrastreams.evaluation.paper;

import io.cobrastreams.evaluation.Fold;
import io.cobrastreams.evaluation.Rivals;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Steps;
import io.cobrastreams.evaluation.Trial;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;

/**
 * The test errors of one experiment, one for each replication.
 *
 * @param ewa EWA on the machines and the cut of the paper's COBRA, as in the paper
 * @param superLearner Super Learner on the default's machines
 */
public record Replications(
    Experiment experiment, double[] paper, double[] ewa, double[] ours, double[] superLearner) {

  static Replications run(
      Experiment experiment, TrainingSettings settings, int count, Steps steps) {
    Replications errors =
        new Replications(
            experiment, new double[count], new double[count], new double[count], new double[count]);
    for (int i = 0; i < count; i++) {
      Fold fold = experiment.draw(settings.seed(), i);
      CobraModel papers = fit(settings, Preset.PAPER, fold);
      Trial paperTrial = new Trial(papers, fold.test());
      errors.paper[i] = paperTrial.error(Prediction::value);
      errors.ewa[i] = paperTrial.error(Rivals.exponential(papers.matrix())::predict);

      CobraModel ours = fit(settings, Preset.DEFAULT, fold);
      Trial ourTrial = new Trial(ours, fold.test());
      errors.ours[i] = ourTrial.error(Prediction::value);
      errors.superLearner[i] = ourTrial.error(Rivals.superLearner(ours.report())::predict);
      steps.finished("model " + experiment.model().number() + ", " + experiment.design());
    }
    return errors;
  }

  private static CobraModel fit(TrainingSettings settings, Preset preset, Fold fold) {
    return new Trainer(settings.toBuilder().preset(preset).build()).train(fold.training());
  }

  /** Returns the mean of some errors as a multiple of the published error. */
  public double ratio(double[] errors) {
    return Statistics.mean(errors) / experiment.published();
  }
}

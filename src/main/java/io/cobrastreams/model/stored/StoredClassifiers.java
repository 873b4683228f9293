package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredClassCut;
import io.cobrastreams.avro.StoredClasses;
import io.cobrastreams.avro.StoredLink;
import io.cobrastreams.avro.StoredPanel;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.classes.ClassBlend;
import io.cobrastreams.consensus.classes.ClassConsensus;
import io.cobrastreams.consensus.classes.Link;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.model.ClassEstimator;
import io.cobrastreams.model.Classifier;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.Scaling;

/** Maps a classifier to its Avro record and back. */
final class StoredClassifiers {
  private StoredClassifiers() {}

  static StoredClasses store(Classifier classifier) {
    return new StoredClasses(
        classifier.classes.names(),
        Packed.of(classifier.rates),
        classifier.cuts.stream().map(StoredClassifiers::store).toList());
  }

  private static StoredClassCut store(ClassEstimator cut) {
    ClassConsensus consensus = cut.consensus();
    return new StoredClassCut(
        cut.ensembles().stream().map(StoredClassifiers::store).toList(),
        cut.links().stream()
            .map(link -> new StoredLink(link.intercept(), link.slope(), link.bend(), link.rate()))
            .toList(),
        Packed.of(consensus.matrix().outputs()),
        Packed.of(consensus.matrix().labels()),
        Packed.of(consensus.pool().weights()),
        Packed.of(consensus.pool().offsets()),
        Packed.of(consensus.weights()),
        consensus.rule().epsilon(),
        consensus.rule().quorum(),
        consensus.rule().shrinkage(),
        cut.threshold());
  }

  private static StoredPanel store(Ensemble ensemble) {
    return new StoredPanel(
        ensemble.machines().stream().map(StoredMachines::store).toList(),
        ensemble.encoding() == null ? null : StoredEncodings.store(ensemble.encoding()));
  }

  static Classifier restore(StoredClasses stored, FeatureSchema schema, boolean median) {
    return new Classifier(
        schema.label(),
        new Classes(stored.getNames()),
        Packed.doubles(stored.getRates()),
        stored.getCuts().stream().map(cut -> cut(cut, schema)).toList(),
        median);
  }

  private static ClassEstimator cut(StoredClassCut cut, FeatureSchema schema) {
    return new ClassEstimator(
        cut.getPanels().stream().map(ensemble -> ensemble(ensemble, schema)).toList(),
        cut.getLinks().stream()
            .map(
                link ->
                    new Link(link.getIntercept(), link.getSlope(), link.getBend(), link.getRate()))
            .toList(),
        new ClassConsensus(
            new Matrix(Packed.doubles(cut.getMatrix()), Packed.doubles(cut.getLabels())),
            new ClassBlend(Packed.doubles(cut.getWeights()), Packed.doubles(cut.getOffsets())),
            new Rule(cut.getEpsilon(), cut.getQuorum(), Rule.Target.RESIDUALS, cut.getShrinkage()),
            Packed.doubles(cut.getClassWeights())),
        cut.getThreshold());
  }

  private static Ensemble ensemble(StoredPanel ensemble, FeatureSchema schema) {
    return new Ensemble(
        ensemble.getMachines().stream()
            .map(machine -> StoredMachines.restore(machine, schema))
            .toList(),
        ensemble.getEncoding() == null
            ? null
            : StoredEncodings.restore(ensemble.getEncoding(), schema.layout()),
        Scaling.NONE);
  }
}

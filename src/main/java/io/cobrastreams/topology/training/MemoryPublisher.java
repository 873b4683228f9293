package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.PipelineListener;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stands in for the models topic: it numbers the fits, and serves the last that was promoted. */
public final class MemoryPublisher implements Publisher {
  private final PipelineListener listener;
  private long version;
  private @Nullable Served served;

  public MemoryPublisher(PipelineListener listener) {
    this.listener = listener;
  }

  @Override
  public Optional<Served> incumbent() {
    return Optional.ofNullable(served);
  }

  @Override
  public boolean publish(Candidate fit) {
    version++;
    if (fit.record().getPromoted()) {
      CobraModel model = CobraModel.fromBytes(fit.model()).withVersion(Long.toString(version));
      served = new Served(version, model, fit.record().getNewestRow());
      listener.swapped(model);
    }
    return true;
  }
}

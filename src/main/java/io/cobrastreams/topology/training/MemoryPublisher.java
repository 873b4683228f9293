package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.CatalogRecord;
import io.cobrastreams.catalog.Decision;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.PipelineListener;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Stands in for the models topic, and for the instance that follows it. For one thread. */
public class MemoryPublisher implements Publisher {
  private final PipelineListener listener;
  private final Map<Long, byte[]> models = new HashMap<>();
  private ModelCatalog catalog = ModelCatalog.EMPTY;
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
    long before = catalog.current().orElse(0);
    catalog = catalog.with(fit);
    models.put(catalog.newest(), fit.model());
    return decide(Decision.admit(fit, before));
  }

  @Override
  public ModelCatalog catalog() {
    return catalog;
  }

  @Override
  public Served load(long version) {
    CobraModel model = CobraModel.fromBytes(Objects.requireNonNull(models.get(version)));
    return catalog.served(version, model.withVersion(Long.toString(version)));
  }

  @Override
  public boolean decide(Decision decision) {
    OptionalLong before = served == null ? OptionalLong.empty() : OptionalLong.of(served.version());
    catalog = catalog.after(decision.records(catalog));
    if (!catalog.current().equals(before)) {
      served = load(catalog.current().orElseThrow());
      listener.swapped(served.model());
    }
    return true;
  }

  @Override
  public void report(Comparison comparison) {
    catalog = catalog.after(List.of(CatalogRecord.of(comparison)));
  }
}

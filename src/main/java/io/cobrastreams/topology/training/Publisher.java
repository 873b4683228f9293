package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Decision;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Served;
import java.util.Optional;

/** The trainer's view of the models topic. */
public interface Publisher {
  /** Returns the model that a new one has to measure up to. */
  Optional<Served> incumbent();

  /** Publishes a fit, unless it already is. It blocks. False means not now: try again later. */
  boolean publish(Candidate fit);

  /** Returns the catalog, with all that this publisher has changed in it. */
  ModelCatalog catalog();

  /** Fetches a version. It blocks. */
  Served load(long version);

  /** Carries a decision out, as {@link #publish} does a publication. */
  boolean decide(Decision decision);

  /** Tells every instance how the challenger does. It blocks. */
  void report(Comparison comparison);
}

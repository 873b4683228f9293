package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.promotion.Served;
import java.util.Optional;

/** The trainer's view of the models topic. */
public interface Publisher {
  /** Returns the model that a new one has to measure up to. */
  Optional<Served> incumbent();

  /** Publishes a fit, unless it already is. It blocks. False means not now: try again later. */
  boolean publish(Candidate fit);
}

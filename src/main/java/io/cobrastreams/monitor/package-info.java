/** Listens to a pipeline: traffic, live error, drift, and the metrics and report made of them. */
@NullMarked
package io.cobrastreams.monitor;

import org.jspecify.annotations.NullMarked;

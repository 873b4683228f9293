/** Measures speed as ratios to baselines in the same run. Start it with {@code src/bench/run}. */
@NullMarked
package io.cobrastreams.bench;

import org.jspecify.annotations.NullMarked;

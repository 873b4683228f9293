/** From a feature record to its prediction. */
@NullMarked
package io.cobrastreams.topology.scoring;

import org.jspecify.annotations.NullMarked;

/** The experiments of the COBRA paper. */
@NullMarked
package io.cobrastreams.evaluation.paper;

import org.jspecify.annotations.NullMarked;

/** Measures models on rows they have not seen: cross-validation, rivals, the paper, reports. */
@NullMarked
package io.cobrastreams.evaluation;

import org.jspecify.annotations.NullMarked;

/** What is found out about the rows before a fit: units, wild labels, leaks, history and strata. */
@NullMarked
package io.cobrastreams.training.rows;

import org.jspecify.annotations.NullMarked;

/** What is found out before a fit: units, copies, wild labels, leaks, history and strata. */
@NullMarked
package io.cobrastreams.training.rows;

import org.jspecify.annotations.NullMarked;

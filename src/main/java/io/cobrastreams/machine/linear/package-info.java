/** The lasso and ridge. */
@NullMarked
package io.cobrastreams.machine.linear;

import org.jspecify.annotations.NullMarked;

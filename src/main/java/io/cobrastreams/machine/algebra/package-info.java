/** Dense linear algebra for the learners. */
@NullMarked
package io.cobrastreams.machine.algebra;

import org.jspecify.annotations.NullMarked;

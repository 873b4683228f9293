/** Machines that go by distance: the Gaussian process and the nearest neighbors. */
@NullMarked
package io.cobrastreams.machine.kernel;

import org.jspecify.annotations.NullMarked;

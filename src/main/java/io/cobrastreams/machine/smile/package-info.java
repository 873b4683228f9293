/** Fits trees with Smile and exports them as flat arrays. The only user of Smile. */
@NullMarked
package io.cobrastreams.machine.smile;

import org.jspecify.annotations.NullMarked;

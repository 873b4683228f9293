/** Training rows and the changes to them, as topics and stores hold them. */
@NullMarked
package io.cobrastreams.topology.rows;

import org.jspecify.annotations.NullMarked;

/** What a machine is, and the flat forms from which machines are scored. */
@NullMarked
package io.cobrastreams.machine;

import org.jspecify.annotations.NullMarked;

/** What the forms share: writing bytes, change events, and text that came from outside. */
@NullMarked
package io.cobrastreams.format.wire;

import org.jspecify.annotations.NullMarked;

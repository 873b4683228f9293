/** What was known at a time: each entity's labels, and the features that are made of them. */
@NullMarked
package io.cobrastreams.history;

import org.jspecify.annotations.NullMarked;

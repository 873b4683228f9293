/** Reads amounts, yes-or-no and words as people write them. */
@NullMarked
package io.cobrastreams.feature.text;

import org.jspecify.annotations.NullMarked;

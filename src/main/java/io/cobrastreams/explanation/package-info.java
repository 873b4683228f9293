/** Why a prediction is what it is: contributions of columns, importance, and training rows. */
@NullMarked
package io.cobrastreams.explanation;

import org.jspecify.annotations.NullMarked;

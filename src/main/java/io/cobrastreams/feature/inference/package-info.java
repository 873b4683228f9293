/** Works out from the training rows what each column is. */
@NullMarked
package io.cobrastreams.feature.inference;

import org.jspecify.annotations.NullMarked;

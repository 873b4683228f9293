/** JSON records in their envelopes and dialects, and predictions as JSON. */
@NullMarked
package io.cobrastreams.format.json;

import org.jspecify.annotations.NullMarked;

/** Whether the Vector API can be used, for the loops that have a twin written on it. */
@NullMarked
package io.cobrastreams.simd;

import org.jspecify.annotations.NullMarked;

/** Turns levels and words into numbers, with the labels of one fold's rows. */
@NullMarked
package io.cobrastreams.machine.encoding;

import org.jspecify.annotations.NullMarked;

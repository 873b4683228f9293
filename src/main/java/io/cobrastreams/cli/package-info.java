/** The commands and their settings. Wires the other packages together. */
@NullMarked
package io.cobrastreams.cli;

import org.jspecify.annotations.NullMarked;

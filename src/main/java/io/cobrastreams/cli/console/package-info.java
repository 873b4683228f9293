/** The terminal, the log, and what is printed there. */
@NullMarked
package io.cobrastreams.cli.console;

import org.jspecify.annotations.NullMarked;

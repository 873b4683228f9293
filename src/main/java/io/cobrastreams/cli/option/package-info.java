/** Groups of options that commands share, and the flags, variables and files that set them. */
@NullMarked
package io.cobrastreams.cli.option;

import org.jspecify.annotations.NullMarked;

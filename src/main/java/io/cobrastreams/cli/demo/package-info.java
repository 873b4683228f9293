/** The demo's rows, its client and its account. */
@NullMarked
package io.cobrastreams.cli.demo;

import org.jspecify.annotations.NullMarked;

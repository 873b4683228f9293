/** The routes: inference, metrics and the status page. */
@NullMarked
package io.cobrastreams.http;

import org.jspecify.annotations.NullMarked;

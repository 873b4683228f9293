/** Watches a pipeline, and answers over HTTP: health, metrics, inference and the status page. */
@NullMarked
package io.cobrastreams.http;

import org.jspecify.annotations.NullMarked;

/** Charts and HTML pages. */
@NullMarked
package io.cobrastreams.evaluation.report;

import org.jspecify.annotations.NullMarked;

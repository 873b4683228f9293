/**
 * What was known at a time: each entity's labels, and the features that are made of them.
 *
 * <p>What spans entities comes from a sample of them. The means and the live calibration could be
 * computed in one place and broadcast, but would then depend on when a message came, and a topic
 * would not equal a file.
 */
@NullMarked
package io.cobrastreams.history;

import org.jspecify.annotations.NullMarked;

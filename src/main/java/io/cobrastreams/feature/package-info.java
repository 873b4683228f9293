/**
 * A named row, and how its cells and its label are read.
 *
 * <p>Files, topics and HTTP all produce a Row, and only the model's schema decides what a cell
 * means. So a record gets the same prediction by any road, and a kind of odd input is mended once.
 */
@NullMarked
package io.cobrastreams.feature;

import org.jspecify.annotations.NullMarked;

/**
 * Joins true values, which arrive late, to the records and predictions that they belong to.
 *
 * <p>It always repartitions, since its three topics may differ in their partitions and in how
 * producers hash keys.
 */
@NullMarked
package io.cobrastreams.topology.feedback;

import org.jspecify.annotations.NullMarked;

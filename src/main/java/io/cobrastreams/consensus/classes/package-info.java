/**
 * Consensus on classes. Each class is a label of 0 or 1, the machines' outputs are its log-odds,
 * and neighbors are found by the same matrix and index as for numbers.
 */
@NullMarked
package io.cobrastreams.consensus.classes;

import org.jspecify.annotations.NullMarked;

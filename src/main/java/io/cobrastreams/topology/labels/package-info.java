/**
 * The trainers' share of the history: every labelled row, in RocksDB, partitioned by entity. Fits
 * and scorers read its changelog.
 */
@NullMarked
package io.cobrastreams.topology.labels;

import org.jspecify.annotations.NullMarked;

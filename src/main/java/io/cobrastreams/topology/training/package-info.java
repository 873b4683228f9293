/**
 * From training records to a published model: the sample, the schedule and the fit.
 *
 * <p>What is due follows from the two stores alone, so a restart needs no other record. Trainers
 * coordinate through the catalog, which names the label and can ask them all to leave their group,
 * since Kafka moves the offsets only of an empty one.
 */
@NullMarked
package io.cobrastreams.topology.training;

import org.jspecify.annotations.NullMarked;

/**
 * Measures models on rows they have not seen: cross-validation, rivals, the paper, reports.
 *
 * <p>Super Learner and EWA are weighted means of a model's own machines, so they cost no fit, and
 * only the ways of combining are compared.
 */
@NullMarked
package io.cobrastreams.evaluation;

import org.jspecify.annotations.NullMarked;

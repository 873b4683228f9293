package io.cobrastreams.model;

/**
 * The retained rows of a model. The arrays are the model's own: do not change them.
 *
 * @param outputs each machine's output for each row, which that machine was not fitted on
 * @param errors COBRA's absolute error on each row, when the row is not its own neighbor
 */
public record OutputMatrix(double[][] outputs, double[] labels, double[] errors) {}

/**
 * Models that other libraries have fitted and saved: LightGBM, XGBoost and ONNX.
 *
 * <p>Such a model needs a record's own cells, gaps and all, where our machines read a vector. So it
 * runs while the record is encoded, and its outputs end the vector.
 */
@NullMarked
package io.cobrastreams.machine.imported;

import org.jspecify.annotations.NullMarked;

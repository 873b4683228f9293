/** Models that other libraries have fitted and saved: LightGBM, XGBoost and ONNX. */
@NullMarked
package io.cobrastreams.machine.imported;

import org.jspecify.annotations.NullMarked;

/** Protobuf, which is read and written by way of JSON trees. Its libraries are optional. */
@NullMarked
package io.cobrastreams.format.protobuf;

import org.jspecify.annotations.NullMarked;

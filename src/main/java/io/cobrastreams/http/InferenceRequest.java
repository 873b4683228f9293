package io.cobrastreams.http;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.exc.StreamReadException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.cobrastreams.feature.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** The body of an {@code infer} request, as it was sent: any part may be absent. */
record InferenceRequest(
    @Nullable String id,
    @JsonDeserialize(as = Bounded.class) @Nullable List<@Nullable Input> inputs,
    @JsonDeserialize(as = Bounded.class) @Nullable List<@Nullable WantedOutput> outputs,
    @Nullable TensorParameters parameters) {

  /** The header that tells where the JSON ends, if binary tensors follow it. */
  static final String JSON_LENGTH = "Inference-Header-Content-Length";

  record Input(
      @Nullable String name,
      @Nullable List<Long> shape,
      @Nullable String datatype,
      @Nullable JsonTensor data,
      @Nullable TensorParameters parameters) {
    @Nullable Integer binarySize() {
      return parameters == null ? null : parameters.size();
    }
  }

  record WantedOutput(@Nullable String name, @Nullable TensorParameters parameters) {}

  /** Those of the binary extension: on an input, on an output, and on the whole request. */
  record TensorParameters(
      @JsonProperty("binary_data_size") @Nullable Integer size,
      @JsonProperty("binary_data") @Nullable Boolean binary,
      @JsonProperty("binary_data_output") @Nullable Boolean allBinary) {}

  /** Three bytes of JSON make an element, so without a bound one request could fill the heap. */
  static final class Bounded<T> extends ArrayList<T> {
    private static final long serialVersionUID = 1L;

    @Override
    public boolean add(T element) {
      if (size() == Row.MAX_CELLS) {
        throw Refusal.badRequest("The request is over the limit of 10,000 features or outputs.");
      }
      return super.add(element);
    }
  }

  /** Returns how many of a body's bytes are JSON, given the header {@link #JSON_LENGTH}. */
  static int jsonLength(@Nullable String header, byte[] body) {
    int length = header == null ? body.length : NumberUtils.toInt(header.strip(), -1);
    if (length < 0 || length > body.length) {
      throw Refusal.badRequest(
          "%s must be a number from 0 to the body's length, %d."
              .formatted(JSON_LENGTH, body.length));
    }
    return length;
  }

  boolean wantsBinary(String name) {
    for (WantedOutput output : outputs == null ? List.<WantedOutput>of() : outputs) {
      TensorParameters own =
          output != null && name.equals(output.name()) ? output.parameters() : null;
      if (own != null && own.binary() != null) {
        return own.binary();
      }
    }
    return parameters != null && Boolean.TRUE.equals(parameters.allBinary());
  }

  static InferenceRequest read(byte[] body, int length) {
    InferenceRequest request;
    try {
      request = Json.MAPPER.readValue(body, 0, length, InferenceRequest.class);
    } catch (IOException e) {
      throw Refusal.badRequest(fault(e));
    }
    if (request == null) {
      throw Refusal.badRequest("The body must be one JSON object with \"inputs\".");
    }
    return request;
  }

  /** Words the fault without Jackson's message, which speaks of Java types. */
  private static String fault(IOException failure) {
    Throwable root = ExceptionUtils.getRootCause(failure);
    if (root instanceof Refusal) {
      return String.valueOf(root.getMessage());
    }
    if (root instanceof StreamConstraintsException) {
      return "The JSON is over the limit of 32 levels of nesting, or has an overlong number or name.";
    }
    if (root instanceof StreamReadException unreadable && unreadable.getLocation() != null) {
      JsonLocation at = unreadable.getLocation();
      return "The body is not valid JSON, at line %d, column %d."
          .formatted(at.getLineNr(), at.getColumnNr());
    }
    if (failure instanceof JsonMappingException wrong && !wrong.getPath().isEmpty()) {
      String path =
          wrong.getPath().stream()
              .map(
                  step ->
                      step.getIndex() < 0 ? "." + step.getFieldName() : "[" + step.getIndex() + "]")
              .collect(Collectors.joining());
      return path.substring(1) + " has the wrong type.";
    }
    return "The body must be one JSON object with \"inputs\".";
  }
}

package io.cobrastreams.http;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.exc.StreamReadException;
import com.fasterxml.jackson.databind.JsonMappingException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** The body of an {@code infer} request, as it was sent: any part may be absent. */
record InferenceRequest(
    @Nullable String id,
    @Nullable List<@Nullable Input> inputs,
    @Nullable List<@Nullable Output> outputs) {

  record Input(
      @Nullable String name,
      @Nullable List<Long> shape,
      @Nullable String datatype,
      @Nullable TensorData data) {}

  record Output(@Nullable String name) {}

  static InferenceRequest read(byte[] body) {
    InferenceRequest request;
    try {
      request = Json.MAPPER.readValue(body, InferenceRequest.class);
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

package io.cobrastreams.http;

import io.javalin.http.HttpStatus;

/** Ends a request with a status, and a sentence for the protocol's error body. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final HttpStatus status;

  Refusal(HttpStatus status, String message) {
    super(message);
    this.status = status;
  }

  static Refusal badRequest(String message) {
    return new Refusal(HttpStatus.BAD_REQUEST, message);
  }
}

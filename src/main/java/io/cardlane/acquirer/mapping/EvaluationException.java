package io.cardlane.acquirer.mapping;

/** An expression gave no usable value. The message names the place and never quotes the data. */
final class EvaluationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  EvaluationException(String place, String problem) {
    super(place + ": " + problem, null, false, false);
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}

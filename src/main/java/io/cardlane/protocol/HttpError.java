package io.cardlane.protocol;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.merchant.TryLaterException;
import io.cardlane.payment.rules.RefusedException;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An answer other than success. Its message goes to the caller, so it quotes no input. */
final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(HttpError.class);

  private final int status;
  private final String code;

  HttpError(int status, String code, String message) {
    super(message, null, false, false);
    this.status = status;
    this.code = code;
  }

  static HttpError of(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof HttpError error) {
      return error;
    }
    if (failure instanceof RefusedException refused) {
      return new HttpError(400, refused.code(), message);
    }
    if (failure instanceof TryLaterException later) {
      return new HttpError(429, later.code(), message);
    }
    if (failure instanceof LedgerUnavailableException) {
      return new HttpError(
          500, "ledger-unavailable", "The payment store is unavailable; repeat the request");
    }
    if (failure instanceof UnreadablePaymentException) {
      return new HttpError(
          500,
          "payment-unreadable",
          "The stored payment cannot be read; an operator has been alerted");
    }
    // Without its message, which could quote a request or a reply.
    LOG.error(
        "A request failed with {} at {}",
        failure.getClass().getName(),
        Stream.of(failure.getStackTrace()).limit(12).toList());
    return new HttpError(500, "internal-error", "The connector failed; its log says where");
  }

  int status() {
    return status;
  }

  String code() {
    return code;
  }

  String text() {
    return String.valueOf(getMessage());
  }

  byte[] json() {
    return JsonWriter.of("status", "error", "code", code, "message", text());
  }
}

package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.TimelineEntry;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A payment as the operator sees it. It holds no secret.
 *
 * @param held still reserved on the card
 * @param settled what the Gateway was told is settled, which can be less than is captured
 * @param status unsent, sending, unknown, pending, approved, denied or cancelled
 * @param concerns why it needs attention; empty if it does not
 */
public record PaymentView(
    PaymentKey key,
    String reference,
    @Nullable String orderId,
    @Nullable String transactionId,
    @Nullable String method,
    @Nullable Money amount,
    @Nullable String gatewayMode,
    @Nullable Money held,
    @Nullable Money captured,
    @Nullable Money refunded,
    @Nullable Money settled,
    String status,
    @Nullable String code,
    @Nullable String message,
    @Nullable String acquirer,
    @Nullable String acquirerId,
    Instant createdAt,
    @Nullable Instant nextWorkAt,
    List<Concern> concerns,
    List<OperationView> operations,
    List<TimelineEntry> timeline) {
  /**
   * @param code {@code unknown}, or an alert's code
   */
  public record Concern(String code, String message, Instant since) {}

  /**
   * @param status sending, unknown, pending, done or failed
   */
  public record OperationView(
      OperationKind kind,
      String reference,
      @Nullable String requestId,
      Money amount,
      String status,
      @Nullable String acquirerId,
      boolean reported) {}
}

package io.cardlane.acquirer;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * One event in a webhook. It names its payment by our reference, the acquirer's id or both.
 *
 * @param eventId the same for a repeat of this event, and for nothing else
 */
public record Notice(
    String eventId, @Nullable String reference, @Nullable String acquirerId, News news) {
  public sealed interface News {}

  /** Something may have changed: look the payment up. All that an unsigned webhook can say. */
  public record Hint() implements News {}

  public record Authorized(Outcome outcome, Money amount) implements News {}

  /**
   * The result of an operation, which the outcome's receipt or our reference names.
   *
   * @param late the acquirer takes back a success that it confirmed earlier
   */
  public record Operated(
      OperationKind kind,
      @Nullable String operationReference,
      Outcome outcome,
      @Nullable Money amount,
      boolean late)
      implements News {}

  public record Chargeback(@Nullable Money amount) implements News {}
}

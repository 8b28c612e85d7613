package io.cardlane.acquirer;

import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A payment to authorise.
 *
 * @param reference ours: 16 capital letters and digits, the same on a resend
 * @param verificationOnly a card check; a hold that it leaves is cancelled afterwards
 * @param returnUrl where the acquirer sends the shopper back: a page of this connector
 * @param webhookUrl where the acquirer posts this account's webhooks
 * @param expiresAt when a pending payment must stop being payable
 */
public record Authorization(
    String reference,
    String orderId,
    PaymentMethod method,
    Money amount,
    int installments,
    boolean verificationOnly,
    @Nullable Card card,
    Buyer buyer,
    Extras extras,
    String returnUrl,
    String webhookUrl,
    Instant expiresAt) {

  /** The statement text: the store's own setting, or else the route's; empty if neither is set. */
  public String softDescriptor(Credentials credentials) {
    String stores = extras.settings().getOrDefault("softDescriptor", "");
    return stores.isBlank() ? credentials.find("softDescriptor").orElse("") : stores;
  }
}

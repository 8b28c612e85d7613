package io.cardlane.payment.rules;

import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import org.jspecify.annotations.Nullable;

/**
 * A Create Payment request.
 *
 * @param defect what is wrong with its card or proxy URL; a repeat is answered all the same
 */
public record Order(
    String paymentId,
    @Nullable String transactionId,
    @Nullable String orderId,
    PaymentMethod method,
    Money amount,
    int installments,
    boolean sandbox,
    boolean verificationOnly,
    @Nullable Card card,
    @Nullable SecureProxy proxy,
    @Nullable RefusedException defect,
    @Nullable Secret callbackUrl,
    @Nullable Secret returnUrl,
    Buyer buyer,
    Extras extras) {}

package io.cardlane.acquirer;

import io.cardlane.model.PaymentMethod;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * What an adapter can do. Routes and the manifest offer nothing beyond it.
 *
 * @param currencies ISO codes; empty means any
 * @param absentAfter how long the acquirer's look-up may lag, where that is longer than the setting
 */
public record Capabilities(
    List<PaymentMethod> methods,
    Set<String> currencies,
    int maxInstallments,
    Duration absentAfter,
    Set<Trait> traits) {
  public enum Trait {
    /** An Absent look-up, after the wait, proves that nothing was done. */
    PROVES_ABSENCE,
    /** Resending a capture, cancel or refund under the same reference cannot double it. */
    IDEMPOTENT_OPERATIONS,
    /** One hold takes several captures; without it the first releases the rest. */
    MULTIPLE_CAPTURES,
    REFUNDS,
    /** Refunds cover paid invoices too. */
    INVOICE_REFUNDS,
    /** Takes a device card's cryptogram. */
    WALLETS,
    SPLIT_ON_AUTHORIZE,
    SPLIT_ON_CAPTURE,
    /** Webhooks normally announce a pending payment's result, so their silence is a fault. */
    WEBHOOKS,
    EXPERIMENTAL,
    /** Resending an authorisation under the same reference, within 23 hours, cannot double it. */
    IDEMPOTENT_AUTHORIZATIONS
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }
}

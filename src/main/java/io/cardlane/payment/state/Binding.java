package io.cardlane.payment.state;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.PaymentMethod;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The account that a payment was sent to, and what its adapter could do then. It is stored with the
 * payment, so that later steps do not depend on today's routes.
 *
 * @param refundGap null if the acquirer asks for none
 */
public record Binding(
    String acquirer,
    String account,
    Duration absentAfter,
    boolean provesAbsence,
    boolean idempotentAuthorizations,
    boolean idempotentOperations,
    boolean multipleCaptures,
    boolean refunds,
    boolean webhooks,
    @Nullable Duration refundGap) {
  public static Binding of(Account account, PaymentMethod method, Duration absentAfter) {
    Capabilities can = account.acquirer().adapter().capabilities();
    Duration gap = account.acquirer().adapter().refundGap();
    return new Binding(
        account.acquirer().name(),
        account.id(),
        can.absentAfter().compareTo(absentAfter) > 0 ? can.absentAfter() : absentAfter,
        can.has(Trait.PROVES_ABSENCE),
        can.has(Trait.IDEMPOTENT_AUTHORIZATIONS),
        can.has(Trait.IDEMPOTENT_OPERATIONS),
        can.has(Trait.MULTIPLE_CAPTURES),
        can.has(
            method.kind() == PaymentMethod.Kind.INVOICE ? Trait.INVOICE_REFUNDS : Trait.REFUNDS),
        can.has(Trait.WEBHOOKS),
        gap.isZero() ? null : gap);
  }

  public boolean isAt(Account other) {
    return acquirer.equals(other.acquirer().name()) && account.equals(other.id());
  }

  public boolean isAt(Binding other) {
    return acquirer.equals(other.acquirer) && account.equals(other.account);
  }
}

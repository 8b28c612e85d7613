package io.cardlane.tools.doctor;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Asks an acquirer, by our reference alone, for a payment that the ledger knows. Where "no such
 * payment" is a bare 404 or an empty list, nothing else tells a wrong URL from a right one.
 *
 * @param recent the ledger's payments, newest first
 */
record ReadBack(List<PaymentView> recent, Egress egress, Clock clock) {
  static final int SAMPLE = 200;
  private static final String STEP = "look-up";

  /** Acquirers search only so far back by reference. */
  private static final Duration OLDEST = Duration.ofDays(30);

  /** A payment older than this is preferred, because a query may lag. */
  private static final Duration SETTLED = Duration.ofMinutes(1);

  Check check(Merchant merchant, Account account) {
    String who = merchant.id() + " at " + account.acquirer().name();
    Instant now = clock.instant();
    List<PaymentView> known =
        recent.stream()
            .filter(
                payment ->
                    isAt(merchant, account, payment)
                        && payment.createdAt().isAfter(now.minus(OLDEST)))
            .toList();
    if (known.isEmpty()) {
      return Check.skipped(STEP, who + ": the ledger has no recent approved payment to read back");
    }
    PaymentView payment =
        known.stream()
            .filter(each -> each.createdAt().isBefore(now.minus(SETTLED)))
            .findFirst()
            .orElse(known.get(0));
    Outcome found =
        requireNonNull(
                egress
                    .run(
                        new OutboundCall(merchant.id(), null, "doctor", account, null),
                        () ->
                            account
                                .acquirer()
                                .adapter()
                                .lookUp(new Caller(account.credentials(), now), unnamed(payment)))
                    .block())
            .outcome();
    return isReceiptOf(payment, found)
        ? Check.ok(STEP, who + ": found " + payment.reference() + " by its reference")
        : Check.failed(
            STEP,
            who
                + ": the look-up of "
                + payment.reference()
                + " gave '"
                + found.label()
                + "' and not the payment that the ledger has",
            "check acquirers."
                + account.acquirer().name()
                + ".urls and any mapping's lookUp, unless the route has moved to another account since");
  }

  /** A view names no account, so a method that two accounts at the acquirer take is passed over. */
  private static boolean isAt(Merchant merchant, Account account, PaymentView payment) {
    String method = payment.method();
    return method != null
        && payment.amount() != null
        && payment.acquirerId() != null
        && payment.status().equals("approved")
        && payment.key().merchant().equals(merchant.id())
        && merchant.routes().stream()
            .filter(route -> route.methods().contains(new PaymentMethod(method)))
            .map(Route::account)
            .filter(each -> each.acquirer().name().equals(payment.acquirer()))
            .collect(Collectors.toSet())
            .equals(Set.of(account));
  }

  private static Charge unnamed(PaymentView payment) {
    Money amount = requireNonNull(payment.amount());
    Money zero = Money.zero(amount.currency());
    return new Charge(
        payment.reference(),
        new PaymentMethod(requireNonNull(payment.method())),
        amount,
        payment.createdAt(),
        Receipt.NONE,
        zero,
        zero,
        Set.of());
  }

  /** One that was voided or refunded since is found all the same. */
  private static boolean isReceiptOf(PaymentView payment, Outcome found) {
    Receipt receipt =
        found instanceof Outcome.Approved approved
            ? approved.receipt()
            : found instanceof Outcome.Declined declined ? declined.receipt() : Receipt.NONE;
    return Objects.equals(receipt.id(), payment.acquirerId());
  }
}

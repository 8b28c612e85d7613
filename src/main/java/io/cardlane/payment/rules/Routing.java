package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.state.Payment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Picks the accounts that may take an order, in the order of the merchant's routes. */
final class Routing {
  private final Order order;
  private final List<Account> accounts = new ArrayList<>();
  private @Nullable String mismatch;

  Routing(Merchant merchant, Order order) {
    this.order = order;
    boolean hasLive = false;
    for (Route route : merchant.routes()) {
      hasLive |= route.account().acquirer().live();
      if (route.methods().contains(order.method())) {
        accounts.add(route.account());
      }
    }
    boolean live = hasLive && !order.sandbox();
    String currency = order.amount().currency().getCurrencyCode();
    keep(account -> true, () -> "");
    keep(
        account -> account.acquirer().live() == live,
        () -> live ? " at a live acquirer" : " at a test acquirer, as sandBoxMode asks");
    keep(
        account ->
            can(account).currencies().isEmpty() || can(account).currencies().contains(currency),
        () -> " in " + currency);
    keep(
        account -> installments() <= can(account).maxInstallments(),
        () -> " in " + installments() + " instalments");
    if (order.card() != null && order.card().wallet() != null) {
      keep(account -> can(account).has(Trait.WALLETS), () -> " from a wallet");
    }
    // A fallback that cannot split would pay the sellers' shares to the marketplace.
    if (order.extras().recipients().size() > 1 && accounts.stream().anyMatch(Routing::splits)) {
      keep(Routing::splits, () -> " with split");
    }
  }

  /** VTEX sends instalments with Pix and invoices too, where they mean nothing. */
  int installments() {
    PaymentMethod.Kind kind = order.method().kind();
    return kind == PaymentMethod.Kind.PIX || kind == PaymentMethod.Kind.INVOICE
        ? 1
        : Math.max(1, order.installments());
  }

  List<Account> accounts() {
    return Collections.unmodifiableList(accounts);
  }

  /** An account that got an earlier attempt comes first: only it can tell a resend by reference. */
  Optional<Account> next(Payment payment, Predicate<Account> untried) {
    Predicate<Account> gotAnAttempt =
        account ->
            payment.abandonedAttempts().stream().anyMatch(old -> old.binding().isAt(account));
    return accounts.stream()
        .filter(untried.and(gotAnAttempt))
        .findFirst()
        .or(() -> accounts.stream().filter(untried).findFirst());
  }

  /** Why there is no account, naming the first condition that left none. */
  String mismatch() {
    return requireNonNull(mismatch);
  }

  private void keep(Predicate<Account> test, Supplier<String> condition) {
    accounts.removeIf(test.negate());
    if (accounts.isEmpty() && mismatch == null) {
      mismatch = "No route takes " + order.method() + condition.get();
    }
  }

  private static boolean splits(Account account) {
    return can(account).has(Trait.SPLIT_ON_AUTHORIZE) || can(account).has(Trait.SPLIT_ON_CAPTURE);
  }

  private static Capabilities can(Account account) {
    return account.acquirer().adapter().capabilities();
  }
}

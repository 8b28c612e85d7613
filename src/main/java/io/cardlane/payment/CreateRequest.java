package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Authorization;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.Attempt.State;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Create Payment: sends a payment that is not at any acquirer, and otherwise tells its state. */
final class CreateRequest implements Request<Answer> {
  /**
   * What the allowlist made of the order's URLs.
   *
   * @param defect why its card cannot be sent
   * @param callbackUrl null if it must never be called
   * @param callbackProblem why callbacks will not get through
   */
  record Screening(
      @Nullable RefusedException defect,
      @Nullable Secret callbackUrl,
      @Nullable String callbackProblem) {}

  private final PaymentKey key;
  private final Order order;
  private final Screening screening;
  private final Routing routing;
  private final PaymentSettings settings;
  private final Instant deadline;
  private final List<Account> tried = new CopyOnWriteArrayList<>();
  private volatile boolean claimedReport;

  CreateRequest(
      Merchant merchant,
      Order order,
      Screening screening,
      PaymentSettings settings,
      Instant deadline) {
    this.key = new PaymentKey(merchant.id(), order.paymentId());
    this.order = order;
    this.screening = screening;
    this.routing = new Routing(merchant, order);
    this.settings = settings;
    this.deadline = deadline;
  }

  @Override
  public @Nullable Answer consider(Turn turn, boolean lastChance) {
    Payment payment = admit(turn);
    Attempt attempt = payment.authorization;
    boolean sendable =
        screening.defect() == null && payment.strays.stream().noneMatch(Stray::isFound);
    if (payment.verdict == null && attempt.is(State.UNSENT) && sendable && !lastChance) {
      route(turn);
    }
    if (payment.verdict == null) {
      if (attempt.is(State.SENDING) && !lastChance) {
        return null;
      }
      attempt.hurry(turn);
    } else if (!payment.verdictReported) {
      // Marked before the answer leaves, which spares the common case a third write. If the
      // process dies in between, the Gateway sees its Create fail and repeats it.
      claimedReport = true;
      Verdicts.reported(payment);
    }
    return Verdicts.answer(key, payment);
  }

  @Override
  public Answer withoutLedger(@Nullable Payment stored) {
    if (stored == null) {
      throw new LedgerUnavailableException("the ledger did not answer");
    }
    return Verdicts.answer(key, stored);
  }

  @Override
  public @Nullable Consumer<Turn> closing(@Nullable Answer written) {
    if (!claimedReport || (written != null && written.status() != Answer.Status.UNDEFINED)) {
      return null;
    }
    return turn -> {
      if (turn.payment().verdictReported && !turn.payment().cancelled) {
        Verdicts.callBack(turn, turn.payment().cancelsAt());
      }
    };
  }

  private Payment admit(Turn turn) {
    if (!turn.exists() && screening.defect() != null) {
      throw screening.defect();
    }
    Payment payment = turn.openPayment();
    if (payment.terms == null) {
      payment.terms =
          new Payment.Terms(
              order.orderId(),
              order.transactionId(),
              order.method(),
              order.amount(),
              order.verificationOnly(),
              settings.delaysFor(order.method()),
              screening.callbackUrl(),
              order.returnUrl());
      turn.note("create", "received", null);
      if (screening.callbackProblem() != null) {
        turn.alert(Alert.CALLBACK_NOT_ALLOWED, screening.callbackProblem());
      }
    } else if (!payment.terms.amount().equals(order.amount())) {
      throw new RefusedException(
          "payment-changed",
          "This paymentId was first sent with "
              + payment.terms.amount()
              + ", and now with "
              + order.amount());
    }
    return payment;
  }

  private void route(Turn turn) {
    Payment payment = turn.payment();
    Optional<Account> next = routing.next(payment.strays, tried);
    if (next.isPresent()) {
      send(turn, next.get());
    } else if (tried.isEmpty()) {
      turn.note("route", "denied", routing.mismatch());
      Verdicts.deny(turn, "no-route", routing.mismatch());
    } else if (settings.denyWhenUnavailable()) {
      Verdicts.deny(
          turn,
          "acquirer-unavailable",
          requireNonNullElse(payment.authorization.message, "No acquirer could be reached"));
    }
  }

  private void send(Turn turn, Account account) {
    Payment payment = turn.payment();
    payment.binding = Binding.of(account, order.method(), settings.absentAfter());
    payment.createOpenUntil = deadline;
    int send = payment.authorization.send(turn);
    Authorization authorization = describe(payment, account);
    turn.effect =
        new Effect.Call(
            "authorize",
            payment.binding,
            order.proxy(),
            turn.leaseEnd(),
            (adapter, caller) -> adapter.authorize(caller, authorization),
            (next, outcome) -> {
              tried.add(account);
              Authorizations.takeReply(next, send, outcome);
            });
  }

  private Authorization describe(Payment payment, Account account) {
    PaymentMethod.Kind kind = order.method().kind();
    Instant expiresAt =
        kind == PaymentMethod.Kind.INVOICE
            ? Turn.later(payment.createdAt, payment.cancelsAt().minus(Delays.INVOICE_CLEARING))
            : payment.cancelsAt();
    String webhookUrl =
        settings.publicUrl()
            + "/webhooks/"
            + segment(account.acquirer().name())
            + "/"
            + segment(key.merchant());
    return new Authorization(
        payment.reference,
        requireNonNullElse(order.orderId(), payment.reference),
        order.method(),
        order.amount(),
        routing.installments(),
        order.verificationOnly(),
        order.card(),
        order.buyer(),
        order.extras(),
        settings.publicUrl() + "/return/" + payment.reference,
        webhookUrl,
        expiresAt);
  }

  private static String segment(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }
}

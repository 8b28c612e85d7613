package io.cardlane.payment.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Authorization;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.state.AbandonedAttempt;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Delays;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Terms;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Create Payment: sends a payment that is not at any acquirer, and otherwise tells its state. */
public final class CreateRule implements RequestRule<Answer> {
  /**
   * What the allowlist made of the order's URLs.
   *
   * @param defect why its card cannot be sent
   * @param callbackUrl null if it must never be called
   * @param callbackProblem why callbacks will not get through
   */
  public record Screening(
      @Nullable RefusedException defect,
      @Nullable Secret callbackUrl,
      @Nullable String callbackProblem) {}

  private final PaymentKey key;
  private final GatewayMode mode;
  private final Order order;
  private final Screening screening;
  private final Routing routing;
  private final PaymentSettings settings;

  public CreateRule(Merchant merchant, Order order, Screening screening, PaymentSettings settings) {
    this.key = new PaymentKey(merchant.id(), order.paymentId());
    this.mode = merchant.mode();
    this.order = order;
    this.screening = screening;
    this.routing = new Routing(merchant, order);
    this.settings = settings;
  }

  @Override
  public NextStep<Answer> decide(Change change, RequestProgress progress) {
    Payment payment = admit(change);
    Attempt attempt = payment.authorization();
    if (payment.gateway().verdict() == null
        && screening.defect() == null
        && !progress.outOfTime()) {
      NextCall call =
          attempt.is(CallState.UNSENT) ? route(change, progress) : resend(change, progress);
      if (call != null) {
        return NextStep.call(call);
      }
    }
    if (payment.gateway().verdict() != null) {
      // Marked before the answer leaves, which spares the common case a third write. If the
      // process dies in between, the Gateway sees its Create fail and repeats it.
      Verdicts.reported(payment, progress.number());
    } else if (attempt.is(CallState.SENDING) && !progress.outOfTime()) {
      return NextStep.none();
    } else {
      attempt.hurry(change.moment());
    }
    return NextStep.answer(Verdicts.answer(key, payment));
  }

  @Override
  public Answer withoutLedger(@Nullable Payment stored) {
    if (stored == null) {
      throw new LedgerUnavailableException("the ledger did not answer");
    }
    return Verdicts.answer(key, stored);
  }

  @Override
  public boolean needsClosing(Answer decided, boolean written) {
    return !written && decided.status() != Answer.Status.UNDEFINED;
  }

  @Override
  public void close(Change change, long request, @Nullable Answer written) {
    boolean heard = written != null && written.status() != Answer.Status.UNDEFINED;
    if (!heard && change.payment().gateway().retractVerdict(request)) {
      Verdicts.callBack(change, change.payment().cancelsAt());
    }
  }

  private Payment admit(Change change) {
    if (!change.exists() && screening.defect() != null) {
      throw screening.defect();
    }
    Payment payment = change.paymentOrNew();
    if (!payment.hasTerms()) {
      payment.accept(
          new Terms(
              order.orderId(),
              order.transactionId(),
              order.method(),
              order.amount(),
              order.verificationOnly(),
              mode,
              settings.delaysFor(order.method()),
              screening.callbackUrl(),
              order.returnUrl()));
      change.log("create", "received", null);
      if (screening.callbackProblem() != null) {
        change.announce(Alert.CALLBACK_NOT_ALLOWED, screening.callbackProblem());
      }
    } else if (!payment.terms().amount().equals(order.amount())) {
      throw new RefusedException(
          "payment-changed",
          "This paymentId was first sent with %s, and now with %s"
              .formatted(payment.terms().amount(), order.amount()));
    }
    return payment;
  }

  private @Nullable NextCall route(Change change, RequestProgress progress) {
    Payment payment = change.payment();
    if (!payment.spareCharges().isEmpty()) {
      // A look-up could no longer tell a new attempt from the one that is being voided.
      Verdicts.deny(change, "abandoned-attempt", "An earlier attempt turned up and was voided");
      return null;
    }
    for (AttemptSearch search : searchesBeforeSending(change)) {
      List<Outcome> found =
          progress.outcomes(AttemptSearch.class, made -> made.binding().isAt(search.binding()));
      if (found.isEmpty()) {
        return search;
      }
      if (!(found.get(0) instanceof Outcome.Absent) && !payment.authorization().absenceDeclared()) {
        return null;
      }
    }
    Optional<Account> next = routing.next(payment, account -> !wasTried(progress, account));
    if (next.isPresent()) {
      payment.bind(bind(next.get()));
      return send(change, progress);
    }
    if (routing.accounts().isEmpty()) {
      change.log("route", "denied", routing.mismatch());
      Verdicts.deny(change, "no-route", routing.mismatch());
    } else if (settings.denyWhenUnavailable()) {
      Verdicts.deny(
          change,
          "acquirer-unavailable",
          requireNonNullElse(payment.authorization().message(), "No acquirer could be reached"));
    }
    return null;
  }

  /** Wherever a charge may exist that the ledger lacks. */
  private List<AttemptSearch> searchesBeforeSending(Change change) {
    Payment payment = change.payment();
    List<AttemptSearch> searches = new ArrayList<>();
    for (AbandonedAttempt abandoned : payment.abandonedAttempts()) {
      searches.add(AttemptSearch.at(payment, abandoned.binding(), abandoned.sentAt()));
    }
    if (change.followsRestore()) {
      for (Account account : routing.accounts()) {
        searches.add(AttemptSearch.at(payment, bind(account), payment.createdAt()));
      }
    }
    return searches;
  }

  /** An unknown authorisation goes again, to the same account, where its key makes that safe. */
  private @Nullable NextCall resend(Change change, RequestProgress progress) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    boolean safe =
        attempt.is(CallState.UNKNOWN)
            && payment.binding().idempotentAuthorizations()
            && attempt.keyIsAlive(change.now())
            && !payment.reversalSent();
    return safe && progress.outcomes(AuthorizeCall.class, call -> true).isEmpty()
        ? send(change, progress)
        : null;
  }

  private AuthorizeCall send(Change change, RequestProgress progress) {
    Payment payment = change.payment();
    payment.callback().keepBackUntil(progress.deadline());
    return new AuthorizeCall(
        payment.binding(),
        payment.authorization().send(change.moment()),
        describe(payment),
        order.proxy(),
        Descriptions.unnamedCharge(payment, change.now(), Set.of()));
  }

  private static boolean wasTried(RequestProgress progress, Account account) {
    return !progress.outcomes(AuthorizeCall.class, call -> call.binding().isAt(account)).isEmpty();
  }

  private Binding bind(Account account) {
    return Binding.of(account, order.method(), settings.absentAfter());
  }

  private Authorization describe(Payment payment) {
    Instant expiresAt =
        order.method().kind() == PaymentMethod.Kind.INVOICE
            ? Moment.later(payment.createdAt(), payment.cancelsAt().minus(Delays.INVOICE_CLEARING))
            : payment.cancelsAt();
    String webhookUrl =
        settings.publicUrl()
            + "/webhooks/"
            + segment(payment.binding().acquirer())
            + "/"
            + segment(key.merchant());
    return new Authorization(
        payment.reference(),
        requireNonNullElse(order.orderId(), payment.reference()),
        order.method(),
        order.amount(),
        routing.installments(),
        order.verificationOnly(),
        order.card(),
        order.buyer(),
        order.extras(),
        settings.publicUrl() + "/return/" + payment.reference(),
        webhookUrl,
        expiresAt);
  }

  private static String segment(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }
}

package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.config.Settings;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.PaymentView;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.tools.demo.Teardown;
import io.cardlane.tools.demo.trial.TrialStep.Verdict;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Authorises, looks up, captures and refunds one payment, then authorises and cancels another. */
public final class Trial {
  private final TrialPlan plan;
  private final TrialRig rig;
  private final Consumer<TrialStep> report;
  private final String value;
  private final Instant started = Instant.now();

  private Trial(TrialPlan plan, TrialRig rig, Consumer<TrialStep> report) {
    this.plan = plan;
    this.rig = rig;
    this.report = report;
    this.value = plan.amount().amount().toPlainString();
  }

  /** Reports each step as it ends. */
  public static void run(Settings deployment, TrialPlan plan, Consumer<TrialStep> report)
      throws IOException {
    Teardown teardown = new Teardown();
    Runtime.getRuntime().addShutdownHook(new Thread(teardown::run, "sandbox-stop"));
    try {
      new Trial(plan, new TrialRig(deployment, plan, teardown), report).play();
    } finally {
      teardown.run();
    }
  }

  private void play() {
    Purchase first = purchase();
    Outcome outcome = authorize("authorise", first);
    if (outcome instanceof Outcome.Pending pending) {
      lookUp(first, pending.receipt(), false);
      step("capture", Verdict.SKIPPED, "the payment is still pending");
      step("refund", Verdict.SKIPPED, "the payment is still pending");
      cancel(first);
    } else if (outcome instanceof Outcome.Approved approved) {
      lookUp(first, approved.receipt(), approved.captured());
      Verdict captured =
          operate("capture", first, "settlements", rig.client.settle(first, "settle-1", value));
      if (captured == Verdict.OK) {
        operate("refund", first, "refunds", rig.client.refund(first, "refund-1", value));
      } else {
        step("refund", Verdict.SKIPPED, "the capture is not confirmed");
      }
      cancelHold(captured == Verdict.FAILED ? first : null);
    }
  }

  /** Cancels the hold that a failed capture left, or else a new one. */
  private void cancelHold(@Nullable Purchase held) {
    if (held != null) {
      cancel(held);
      return;
    }
    Purchase second = purchase();
    if (authorize("authorise another", second) instanceof Outcome.Approved) {
      cancel(second);
    }
  }

  private Purchase purchase() {
    TestCard card = plan.card();
    return card == null
        ? rig.gateway.purchase(plan.method().name(), plan.amount())
        : rig.gateway.card(card, plan.amount());
  }

  private Outcome authorize(String name, Purchase purchase) {
    ObjectNode gist =
        purchase.request().deepCopy().retain("paymentId", "paymentMethod", "value", "currency");
    gist.set("numberToken", purchase.request().path("card").get("numberToken"));
    WireResponse answer = ask("/payments", gist, rig.client.create(purchase));
    Outcome outcome = rig.wiretap.takeOutcome(purchase.paymentId()).orElseGet(() -> unsent(answer));
    if (outcome instanceof Outcome.Approved && answer.text("status").equals("approved")) {
      step(name, Verdict.OK, "approved, tid " + answer.text("tid"));
    } else if (outcome instanceof Outcome.Pending) {
      step(
          name,
          Verdict.ACCEPTED,
          "pending, tid " + answer.text("tid") + "; the result waits for the shopper or a webhook");
    } else {
      Outcome failure = outcome instanceof Outcome.Approved ? disagreement(answer) : outcome;
      step(
          name,
          Verdict.FAILED,
          explain(failure)
              + (failure instanceof Outcome.Declined && plan.card() != null
                  ? ". If this sandbox has its own test cards, name one with --card"
                  : ""));
      return failure;
    }
    return outcome;
  }

  /** The connector never looks up a payment that it is sure of, so this asks in its place. */
  private void lookUp(Purchase purchase, Receipt receipt, boolean captured) {
    PaymentView view =
        await(rig.connector.desk().show(new PaymentKey(plan.merchant(), purchase.paymentId())));
    Money zero = Money.zero(plan.amount().currency());
    Charge charge =
        new Charge(
            view.reference(),
            plan.method(),
            plan.amount(),
            started,
            receipt,
            captured ? plan.amount() : zero,
            zero,
            Set.of());
    Account account = plan.route().account();
    Exchange exchange =
        plan.acquirer().adapter().lookUp(new Caller(account.credentials(), Instant.now()), charge);
    if (exchange instanceof Exchange.Done) {
      step("look up", Verdict.SKIPPED, "this adapter has no look-up");
      return;
    }
    OutboundCall call =
        new OutboundCall(plan.merchant(), purchase.paymentId(), Wiretap.LOOK_UP, account, null);
    Outcome found = await(rig.wiretap.run(call, () -> exchange)).outcome();
    if (found instanceof Outcome.Approved || found instanceof Outcome.Pending) {
      step("look up", Verdict.OK, "found, " + found.label());
    } else if (found instanceof Outcome.Absent
        && !plan.acquirer().adapter().capabilities().absentAfter().isZero()) {
      step("look up", Verdict.ACCEPTED, "not found yet; this acquirer's look-up is known to lag");
    } else {
      step("look up", Verdict.FAILED, explain(found));
    }
  }

  private void cancel(Purchase purchase) {
    operate("cancel", purchase, "cancellations", rig.client.cancel(purchase, "cancel-1"));
  }

  private Verdict operate(String name, Purchase purchase, String route, Mono<WireResponse> call) {
    String path = "/payments/" + purchase.paymentId() + "/" + route;
    JsonNode gist =
        name.equals("cancel")
            ? MissingNode.getInstance()
            : purchase.request().deepCopy().retain("value");
    WireResponse answer = ask(path, gist, call);
    Optional<Outcome> outcome = rig.wiretap.takeOutcome(purchase.paymentId());
    if (answer.status() == 500 && outcome.stream().allMatch(Outcome.Approved.class::isInstance)) {
      // The budget ended before the call left or before its reply came; the Gateway would ask
      // again.
      answer = ask(path, gist, call);
      outcome = outcome.or(() -> rig.wiretap.takeOutcome(purchase.paymentId()));
    }
    if (answer.status() == 200) {
      return step(name, Verdict.OK, outcome.isPresent() ? "done" : "done, with no call needed");
    }
    if (outcome.orElse(null) instanceof Outcome.Pending) {
      return step(
          name,
          Verdict.ACCEPTED,
          "the acquirer has it; the result comes later, by webhook or look-up");
    }
    if (answer.status() == 501 && outcome.isEmpty()) {
      return step(name, Verdict.SKIPPED, answer.text("message"));
    }
    return step(name, Verdict.FAILED, explain(outcome.orElse(unsent(answer))));
  }

  private WireResponse ask(String path, JsonNode gist, Mono<WireResponse> call) {
    rig.transcript.request(
        Transcript.GATEWAY,
        Transcript.CONNECTOR,
        new WireRequest("POST", path, Map.of(), gist.toString()));
    WireResponse answer = await(call);
    rig.transcript.reply(Transcript.CONNECTOR, Transcript.GATEWAY, answer.status(), answer.body());
    return answer;
  }

  private Verdict step(String name, Verdict verdict, String detail) {
    report.accept(rig.transcript.step(name, verdict, detail));
    return verdict;
  }

  private static Outcome unsent(WireResponse answer) {
    return new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, answer.text("message"));
  }

  private static Outcome disagreement(WireResponse answer) {
    return new Outcome.Unknown(
        "the acquirer approved, but the connector answered "
            + answer.text("status")
            + ": "
            + answer.text("message"));
  }

  private static String explain(Outcome outcome) {
    if (outcome instanceof Outcome.Declined declined) {
      return "declined with " + declined.code() + ": " + declined.message();
    }
    if (outcome instanceof Outcome.NotSent notSent) {
      return "not sent: " + notSent.reason();
    }
    if (outcome instanceof Outcome.Unknown unknown) {
      return "unknown: " + unknown.reason();
    }
    return outcome instanceof Outcome.Absent
        ? "the acquirer has no trace of the payment that it has just taken"
        : outcome.label();
  }

  private static <T> T await(Mono<T> result) {
    return requireNonNull(result.block());
  }
}

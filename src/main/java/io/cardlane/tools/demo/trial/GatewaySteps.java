package io.cardlane.tools.demo.trial;

import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.util.concurrent.Uninterruptibles;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import io.cardlane.payment.rules.Findings;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The steps that go through the connector, as the Gateway would take them. */
final class GatewaySteps {
  /**
   * @param sent null if the connector made no call
   */
  record Result(Grade grade, @Nullable Dialogue sent) {}

  private final Examiner exam;
  private final AmountChecks amounts;
  private final Set<String> chargeIds = new HashSet<>();
  private int requests;

  GatewaySteps(Examiner exam, AmountChecks amounts) {
    this.exam = exam;
    this.amounts = amounts;
  }

  /**
   * @param lose whether the connector is to get no reply, and must find out by itself
   */
  Result authorize(Sale sale, boolean lose) {
    if (lose) {
      exam.rig.wiretap.loseNextReply(sale.purchase.paymentId(), "authorize");
    }
    WireResponse first = create(sale);
    Dialogue sent = send(sale).orElse(null);
    if (sent == null) {
      return new Result(Grade.failed("not sent: " + first.text("message"), ""), null);
    }
    if (!sent.isAlive()) {
      // A key that two payments share brings back the first, in whatever state it is by now.
      Optional<String> earlier = chargeIds.stream().filter(sent::names).findFirst();
      if (earlier.isPresent()) {
        return new Result(repeated(earlier.get(), sent), sent);
      }
      boolean byCard = sent.outcome instanceof Outcome.Declined && sale.method.isCard();
      return new Result(
          Grade.failed(
              sent.describe()
                  + (byCard
                      ? ". If this sandbox has its own test cards, name one with --card"
                      : ""),
              exam.advice.onFailure(sent)),
          sent);
    }
    Grade grade =
        objection(sale, sent).orElseGet(() -> amounts.ofSend(sale, sent, sale.amount, "approved"));
    return new Result(grade.hasFailed() ? grade : told(sale, sent, first), sent);
  }

  Grade decline(Sale sale) {
    WireResponse first = create(sale);
    Dialogue sent = send(sale).orElse(null);
    if (sent == null || !Findings.isFinding(sent.outcome)) {
      return Grade.failed(
          sent == null ? "not sent: " + first.text("message") : sent.describe(),
          sent == null
              ? ""
              : exam.advice.onRequest(sent, "no declined rule holds for this call's reply"));
    }
    String status = (sale.pending ? awaitVerdict(sale) : first).text("status");
    if (status.equals("denied") && !(sent.outcome instanceof Outcome.Approved)) {
      return Grade.ok(sale.pending ? "pending, and then denied" : sent.describe());
    }
    return Grade.failed(
        "a card that should be declined is "
            + (status.equals("approved") ? status : sent.outcome.label()),
        exam.advice.onRule(
            sent,
            "this rule holds for a decline too, unless the sandbox does not decline that card"));
  }

  /** Repeats the Create until it has a final status or the time is up. */
  WireResponse awaitVerdict(Sale sale) {
    return exam.repeat(() -> create(sale), answer -> !answer.text("status").equals("undefined"));
  }

  Result operate(Sale sale, OperationKind kind, Money amount, boolean lose) {
    if (lose) {
      exam.rig.wiretap.loseNextReply(sale.purchase.paymentId(), kind.label());
    }
    if (!sale.refunded.isZero()) {
      Uninterruptibles.sleepUninterruptibly(exam.plan.acquirer().adapter().refundGap());
    }
    String requestId = kind.label() + "-" + ++requests;
    Supplier<WireResponse> request = () -> request(sale, kind, requestId, amount);
    WireResponse answer = request.get();
    Optional<Dialogue> made = exam.firstSend(sale, kind.label());
    if (made.isEmpty() && answer.status() == 500) {
      // The budget ended before the call left; the Gateway would ask again.
      answer = request.get();
      made = exam.firstSend(sale, kind.label());
    }
    Dialogue sent = made.orElse(null);
    if (sent == null) {
      return new Result(unsent(answer), null);
    }
    if (!sent.isAlive()) {
      boolean lacking =
          sent.outcome instanceof Outcome.Declined refusal && refusal.code().equals("not-mapped");
      return new Result(
          lacking
              ? Grade.skipped("the mapping has no call for it")
              : Grade.failed(sent.describe(), exam.advice.onFailure(sent)),
          sent);
    }
    Grade grade = objection(sale, sent, amount).orElse(null);
    if (grade == null) {
      grade = confirmed(sale, sent, requestId, answer, request);
    }
    return new Result(grade, sent);
  }

  private Optional<Dialogue> send(Sale sale) {
    Optional<Dialogue> sent = exam.firstSend(sale, "authorize");
    sent.ifPresent(
        made -> {
          sale.reference = ((Authorization) made.subject).reference();
          sale.take(made.outcome);
        });
    return sent;
  }

  private Optional<Grade> objection(Sale sale, Dialogue sent) {
    String id = sent.id();
    if (id != null && !chargeIds.add(id)) {
      return Optional.of(repeated(id, sent));
    }
    boolean payable =
        sale.method.equals(PaymentMethod.PIX) || sale.method.equals(PaymentMethod.INVOICE);
    if (payable && !(sent.outcome instanceof Outcome.Pending pending && pending.action() != null)) {
      return Optional.of(
          Grade.failed(
              "it is " + sent.outcome.label() + ", and the shopper has nothing to pay it with",
              exam.advice.onRule(sent, "an unpaid payment is pending, with its pix or invoice")));
    }
    return Optional.empty();
  }

  private Optional<Grade> objection(Sale sale, Dialogue sent, Money amount) {
    String id = sent.id();
    if (id != null && sale.refundIds.contains(id) && !id.equals(sale.receipt.id())) {
      return Optional.of(
          Grade.failed(
              "it got the id " + id + " of an earlier refund", exam.advice.onRepeatedId(sent)));
    }
    return amounts.ofReply(sent, sent, amount);
  }

  private Grade repeated(String id, Dialogue sent) {
    return Grade.failed(
        "it got the id " + id + " of an earlier payment", exam.advice.onRepeatedId(sent));
  }

  /** Whether the Gateway learns what the acquirer said. */
  private Grade told(Sale sale, Dialogue sent, WireResponse first) {
    Predicate<WireResponse> known =
        answer ->
            !answer.text("status").equals("undefined") || answer.text("code").equals("pending");
    WireResponse answer = known.test(first) ? first : exam.repeat(() -> create(sale), known);
    String tid = answer.text("tid");
    if (!known.test(answer)) {
      return exam.late(
          "the connector has not found it",
          exam.advice.onRequest(sent, "the look-up must find this call by $reference"));
    }
    if (answer.text("status").equals("denied") || (sent.id() != null && !tid.equals(sent.id()))) {
      return Grade.failed(
          "the acquirer has it "
              + sent.outcome.label()
              + " as "
              + sent.id()
              + ", but the connector answered "
              + answer.text("status")
              + " with tid "
              + tid
              + ": "
              + answer.text("message"),
          exam.advice.on("id", sent, "the look-up must read the same id and state as this"));
    }
    if (!(sent.outcome instanceof Outcome.Pending pending)) {
      return Grade.ok("approved, tid " + tid);
    }
    return Grade.accepted(
        "pending, tid "
            + tid
            + (pending.action() instanceof ShopperAction.Pix pix
                ? "; pay it with " + pix.code()
                : ""));
  }

  private Grade confirmed(
      Sale sale,
      Dialogue sent,
      String requestId,
      WireResponse first,
      Supplier<WireResponse> request) {
    Operation operation = (Operation) sent.subject;
    Receipt receipt = Findings.receipt(sent.outcome);
    Operation named =
        new Operation(
            operation.kind(),
            operation.reference(),
            operation.amount(),
            operation.sentAt(),
            receipt,
            operation.charge(),
            Extras.NONE);
    BiFunction<Adapter, Caller, Exchange> lookUp =
        (adapter, caller) -> adapter.lookUp(caller, named);
    if (exam.advice.approvesOnReceipt(sent) && !exam.ask(lookUp).unasked) {
      sale.open = false;
      return Grade.failed(
          "a 202 is taken for a success, though the acquirer may still refuse it",
          exam.advice.onRule(sent, "make this rule pending, or test the reply's final state"));
    }
    WireResponse answer = first;
    if (answer.status() != 200) {
      boolean onlyByWebhook = sent.outcome instanceof Outcome.Pending && exam.ask(lookUp).unasked;
      answer =
          exam.repeat(
              request,
              each ->
                  each.status() != 500
                      || onlyByWebhook
                      || !each.text("code").equals("awaiting-acquirer"));
    }
    if (answer.status() != 200) {
      sale.open = false;
      return unconfirmed(sent, exam.ask(lookUp), answer);
    }
    // An equal request that came before this is saved would be taken for a repeat.
    exam.repeat(
        () -> exam.view(sale),
        view ->
            operation.kind() != OperationKind.REFUND
                || view.operations().stream()
                    .anyMatch(each -> requestId.equals(each.requestId()) && each.reported()));
    sale.take(operation.kind(), operation.amount(), receipt);
    for (Outcome resend : exam.rig.wiretap.takeOutcomes(sale.purchase.paymentId(), sent.step)) {
      String id = Findings.receipt(resend).id();
      if (Findings.isAlive(resend) && id != null && !id.equals(sent.id())) {
        return Grade.failed(
            "it was done twice, as " + sent.id() + " and " + id,
            exam.advice.onRequest(sent, "its look-up or its idempotency key does not work"));
      }
    }
    Dialogue stating = sent.outcome instanceof Outcome.Pending ? exam.ask(lookUp) : sent;
    return amounts
        .ofReply(sent, stating, operation.amount())
        .orElseGet(
            () -> amounts.ofSend(sale, sent, operation.amount(), "done, " + operation.amount()));
  }

  private Grade unconfirmed(Dialogue sent, Dialogue found, WireResponse answer) {
    if (sent.outcome instanceof Outcome.Pending
        && (found.unasked || found.outcome instanceof Outcome.Pending)) {
      return Grade.accepted("the acquirer has it; the result comes later, by webhook or look-up");
    }
    String problem =
        "the acquirer took it, but its look-up is "
            + found.describe()
            + ", and the connector answers: "
            + answer.text("message");
    return Findings.isFinding(found.outcome)
        ? Grade.failed(
            problem,
            exam.advice.onRequest(sent, "check this call's id and amount against its look-up's"))
        : exam.late(problem, exam.advice.onFailure(found));
  }

  private static Grade unsent(WireResponse answer) {
    return switch (answer.status()) {
      case 200 -> Grade.ok("done, with no call needed");
      case 501 -> Grade.skipped(answer.text("message"));
      default -> Grade.failed("not sent: " + answer.text("message"), "");
    };
  }

  private WireResponse create(Sale sale) {
    ObjectNode request = sale.purchase.request();
    ObjectNode gist =
        request.deepCopy().retain("paymentId", "orderId", "paymentMethod", "value", "currency");
    gist.set("numberToken", request.path("card").get("numberToken"));
    return exam.post("/payments", gist, exam.rig.client.create(sale.purchase));
  }

  private WireResponse request(Sale sale, OperationKind kind, String requestId, Money amount) {
    String path = "/payments/" + sale.purchase.paymentId();
    String value = amount.amount().toPlainString();
    ObjectNode gist = WireResponse.object().put("value", amount.amount());
    GatewayClient client = exam.rig.client;
    return switch (kind) {
      case CAPTURE ->
          exam.post(path + "/settlements", gist, client.settle(sale.purchase, requestId, value));
      case REFUND ->
          exam.post(path + "/refunds", gist, client.refund(sale.purchase, requestId, value));
      case CANCEL ->
          exam.post(
              path + "/cancellations",
              MissingNode.getInstance(),
              client.cancel(sale.purchase, requestId));
    };
  }
}

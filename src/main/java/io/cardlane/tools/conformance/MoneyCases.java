package io.cardlane.tools.conformance;

import static io.cardlane.tools.conformance.TestPayment.VALUE;
import static io.cardlane.tools.conformance.TestPayment.newId;

import io.cardlane.sandbox.Purchase;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Repeats and races that production brings, and in which money is doubled or lost. */
final class MoneyCases {
  private static final int AT_ONCE = 8;
  private static final int ATTEMPTS = 5;

  static final List<ConformanceCase> ALL =
      List.of(
          new ConformanceCase(
              "repeated-create", "that a repeat gets the first answer", MoneyCases::repeatedCreate),
          new ConformanceCase(
              "concurrent-creates",
              "that overlapping repeats make one charge",
              MoneyCases::concurrentCreates),
          new ConformanceCase(
              "changed-amount",
              "that a repeat with another amount is refused",
              MoneyCases::changedAmount),
          new ConformanceCase(
              "cancel-before-create",
              "that an early cancel is remembered",
              MoneyCases::cancelBeforeCreate),
          new ConformanceCase(
              "cancel-denied", "that a denied payment can be cancelled", MoneyCases::cancelDenied),
          new ConformanceCase(
              "cancel-pending",
              "that a cancelled payment is never approved",
              MoneyCases::cancelPending),
          new ConformanceCase(
              "cancel-settled",
              "that a cancel never undoes a settlement",
              MoneyCases::cancelSettled),
          new ConformanceCase(
              "repeated-settle",
              "that a repeated settle gets the same settleId",
              MoneyCases::repeatedSettle),
          new ConformanceCase(
              "excess-settle",
              "that no more is settled than was authorised",
              MoneyCases::excessSettle),
          new ConformanceCase(
              "repeated-refund",
              "that a repeated refund gets the same refundId",
              MoneyCases::repeatedRefund),
          new ConformanceCase(
              "equal-refunds",
              "that two refunds of one amount are two refunds",
              MoneyCases::equalRefunds),
          new ConformanceCase(
              "concurrent-refunds",
              "that no more is refunded than was settled",
              MoneyCases::concurrentRefunds));

  private MoneyCases() {}

  private static void repeatedCreate(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED);
    Message first = payment.approve();
    payment.approve().expectSame(first, "tid", "authorizationId");
  }

  private static void concurrentCreates(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED);
    List<Message> answers = run.together(AT_ONCE, payment::create);
    Message last = payment.approve();
    // A repeat may be told "undefined" while the first is still under way.
    answers.stream()
        .filter(answer -> !answer.text("status").equals("undefined"))
        .forEach(
            answer -> answer.expectStatus("approved").expectSame(last, "tid", "authorizationId"));
  }

  private static void changedAmount(CaseRun run) {
    Purchase changed = run.approved().purchase().with("value", VALUE * 2);
    Message answer = run.ask("create", gateway -> gateway.create(changed));
    answer.expect(answer.http() / 100 == 4, "HTTP 4xx");
  }

  private static void cancelBeforeCreate(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED);
    payment.cancel().expectOk();
    payment.create().expectStatus("denied");
  }

  private static void cancelDenied(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.DENIED);
    payment.create().expectStatus("denied");
    payment.cancel().expectOk();
  }

  private static void cancelPending(CaseRun run) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      TestPayment payment = run.card(SuiteCard.APPROVED_LATER);
      payment.create().expectStatus("undefined");
      Message cancel = payment.cancel().expectOk();
      Optional<Message> approval = payment.anyCallback().filter(Message::isApproved);
      if (approval.isEmpty() || cancel.clearlyPrecedes(approval.get())) {
        Message last = approval.orElseGet(payment::create);
        last.expect(!last.isApproved(), "any status but approved");
        return;
      }
    }
    throw new CaseRun.Skipped("each payment was approved before its cancel could be answered");
  }

  private static void cancelSettled(CaseRun run) {
    TestPayment payment = run.settled();
    expectRefusal(payment.cancel());
    payment.refund(newId(), VALUE).expectOk();
  }

  private static void repeatedSettle(CaseRun run) {
    TestPayment payment = run.approved();
    String requestId = newId();
    Message first = payment.settle(requestId, VALUE).expectOk();
    payment.settle(requestId, VALUE).expectOk().expectSame(first, "settleId");
  }

  private static void excessSettle(CaseRun run) {
    expectRefusal(run.approved().settle(newId(), VALUE * 2));
  }

  private static void repeatedRefund(CaseRun run) {
    TestPayment payment = run.settled();
    String requestId = newId();
    Message first = payment.refund(requestId, VALUE / 2).expectOk();
    payment.refund(requestId, VALUE / 2).expectOk().expectSame(first, "refundId");
    // Had the repeat paid too, nothing would be left for this one.
    payment.refund(newId(), VALUE / 4).expectOk();
  }

  private static void equalRefunds(CaseRun run) {
    TestPayment payment = run.settled();
    Message first = payment.refund(newId(), VALUE / 4).expectOk();
    Message second = payment.refund(newId(), VALUE / 4).expectOk();
    Mismatch.unless(
        !first.text("refundId").equals(second.text("refundId")),
        "a refundId for each",
        "the same refundId twice");
  }

  private static void concurrentRefunds(CaseRun run) {
    TestPayment payment = run.settled();
    int most = VALUE * 3 / 5;
    AtomicInteger amount = new AtomicInteger(most);
    long paid =
        run.together(AT_ONCE / 2, () -> payment.refund(newId(), amount.getAndIncrement())).stream()
            .filter(Message::isOk)
            .count();
    Mismatch.unless(
        paid == 1,
        "one success among refunds of " + most + " or more out of " + VALUE,
        paid + " successes");
  }

  private static void expectRefusal(Message answer) {
    answer.expect(answer.http() >= 400, "an error status");
  }
}

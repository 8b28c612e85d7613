package io.cardlane.tools.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.Purchase;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** How a connector treats the Gateway: credentials, errors, callbacks and time. */
final class GatewayCases {
  private static final int BURST = 16;

  static final List<ConformanceCase> ALL =
      List.of(
          new ConformanceCase(
              "wrong-credentials",
              "that a wrong AppToken is refused",
              GatewayCases::wrongCredentials),
          new ConformanceCase(
              "malformed-request",
              "that bad input is no server error",
              GatewayCases::malformedRequest),
          new ConformanceCase(
              "delays",
              "that the three delays are in range and never change",
              GatewayCases::delays),
          new ConformanceCase(
              "callback-timing",
              "that the callback follows the answer, and a repeat agrees with it",
              GatewayCases::callbackTiming),
          new ConformanceCase(
              "callback-retry",
              "that a callback that got HTTP 500 is sent again",
              GatewayCases::callbackRetry),
          new ConformanceCase(
              "no-needless-callback",
              "that no callback follows a final answer",
              GatewayCases::noNeedlessCallback),
          new ConformanceCase(
              "time-limits",
              "that " + BURST + " payments at once are each answered in time",
              GatewayCases::timeLimits));

  private GatewayCases() {}

  private static void wrongCredentials(CaseRun run) {
    Purchase purchase = run.card(SuiteCard.APPROVED).purchase();
    Message answer =
        run.ask("create", new Secret(TestPayment.newId()), gateway -> gateway.create(purchase));
    answer.expect(answer.http() == 401 || answer.http() == 403, "HTTP 401 or 403");
  }

  private static void malformedRequest(CaseRun run) {
    Message answer = run.ask("create", gateway -> gateway.post("/payments", "{\"paymentId\":"));
    answer.expect(answer.http() == 400 || answer.http() == 422, "HTTP 400");
  }

  private static void delays(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED_LATER);
    Message first = payment.create().expectStatus("undefined");
    TestPayment.DELAYS.forEach(first::expectField);
    expectSeconds(first, "delayToCancel", 600, Duration.ofDays(30));
    expectSeconds(first, "delayToAutoSettle", 0, Duration.ofDays(7));
    String[] delays = TestPayment.DELAYS.toArray(String[]::new);
    payment.awaitCallback("a callback").expectSame(first, delays);
    payment.create().expectSame(first, delays);
  }

  private static void expectSeconds(Message answer, String field, long least, Duration most) {
    JsonNode value = answer.json().path(field);
    Mismatch.unless(
        value.isIntegralNumber() && value.asLong() >= least && value.asLong() <= most.toSeconds(),
        field + " from " + least + " to " + most.toSeconds(),
        Message.shown(value.toString()));
  }

  private static void callbackTiming(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED_LATER);
    Message answer = payment.create().expectStatus("undefined");
    Message callback =
        payment.awaitCallback("a callback").expectStatus("approved").expectField("authorizationId");
    Duration early = Duration.ofNanos(answer.nanos() - callback.nanos());
    Mismatch.unless(
        !callback.clearlyPrecedes(answer),
        "no callback while Create is open",
        "one " + early.toMillis() + " ms before the answer");
    payment.approve().expectSame(callback, "authorizationId", "tid");
  }

  private static void callbackRetry(CaseRun run) {
    TestPayment payment = run.card(SuiteCard.APPROVED_LATER);
    run.failNextCallback(payment);
    payment.create().expectStatus("undefined");
    payment.awaitCallback("a callback");
    payment.awaitCallback("a second callback").expectStatus("approved");
  }

  private static void noNeedlessCallback(CaseRun run) {
    Optional<Message> callback = run.approved().anyCallback();
    Mismatch.unless(callback.isEmpty(), "silence", callback.map(Message::toString).orElse(""));
  }

  private static void timeLimits(CaseRun run) {
    run.together(BURST, () -> run.card(SuiteCard.APPROVED).create());
  }
}

package io.cardlane.protocol;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.merchant.TestSuite;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Secret;
import io.cardlane.payment.Payments;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Order;
import io.cardlane.protocol.request.CreateRequest;
import io.cardlane.protocol.request.FollowUpRequest;
import io.cardlane.protocol.request.Ids;
import java.util.Locale;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The routes under {@code /payments}, and the shopper's way back to the store. */
final class PaymentHandlers {
  private final Payments payments;
  private final PaymentAnswers answers;
  private final Alerts alerts;
  private final Pages pages;

  PaymentHandlers(Payments payments, PaymentAnswers answers, Alerts alerts, Pages pages) {
    this.payments = payments;
    this.answers = answers;
    this.alerts = alerts;
    this.pages = pages;
  }

  Mono<Void> create(InboundCall call, Merchant merchant) {
    boolean testSuite = TestSuite.is(merchant.id());
    return call.body()
        .flatMap(
            body -> {
              CreateRequest request = CreateRequest.read(body, testSuite);
              Order order = request.order();
              if (request.heldCardNumber()) {
                alerts.raise(
                    Alert.CARD_NUMBER_RECEIVED,
                    "A Create of "
                        + merchant.id()
                        + " held a card number, which was dropped; check that VTEX has Secure Proxy on");
              }
              Merchant payee = testSuite ? TestSuite.merchant(order.method()) : merchant;
              return payments.create(payee, order, answer -> respond(call, answer));
            });
  }

  Mono<Void> operate(OperationKind kind, InboundCall call, Merchant merchant) {
    return followUp(call)
        .flatMap(
            request -> {
              Function<OperationAnswer, Mono<Void>> respond =
                  answer ->
                      call.json(
                          FollowUpAnswers.status(answer),
                          FollowUpAnswers.operation(kind, request, answer));
              return payments
                  .operate(merchant, request.toOperation(kind), respond)
                  .onErrorResume(
                      failure ->
                          failure instanceof LedgerUnavailableException
                              || failure instanceof UnreadablePaymentException,
                      failure -> {
                        HttpError error = HttpError.of(failure);
                        return respond.apply(
                            new OperationAnswer.Failed(error.code(), error.text()));
                      });
            });
  }

  /** Anyone can make VTEX relay one, so its content is ignored: it only prompts a look-up. */
  Mono<Void> inbound(InboundCall call, Merchant merchant) {
    return followUp(call)
        .flatMap(
            request ->
                payments
                    .requestLookUp(new PaymentKey(merchant.id(), request.paymentId()))
                    .flatMap(found -> call.json(200, FollowUpAnswers.inbound(request, found))));
  }

  /** Redirects to the stored {@code returnUrl}; nothing in the request has a say in where. */
  Mono<Void> shopperReturns(InboundCall call) {
    return payments
        .shopperReturned(Ids.check("reference", call.pathVariable("reference")))
        .filter(PaymentHandlers::isWebAddress)
        .map(call::redirect)
        .defaultIfEmpty(
            Mono.defer(
                () ->
                    pages.notice(
                        call,
                        404,
                        "Nothing to return to",
                        "Go back to the store to see the state of your order.")))
        .flatMap(answer -> answer);
  }

  private Mono<Void> respond(InboundCall call, Answer answer) {
    if (!PaymentAnswers.isCostly(answer)) {
      return call.json(200, answers.json(answer));
    }
    return Mono.fromSupplier(() -> answers.json(answer))
        .subscribeOn(Schedulers.boundedElastic())
        .flatMap(json -> call.json(200, json));
  }

  private static Mono<FollowUpRequest> followUp(InboundCall call) {
    return call.body().map(body -> FollowUpRequest.read(call.pathVariable("paymentId"), body));
  }

  private static boolean isWebAddress(Secret url) {
    String text = url.reveal().toLowerCase(Locale.ROOT);
    return text.startsWith("https://") || text.startsWith("http://");
  }
}

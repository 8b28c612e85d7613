package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AMOUNT;
import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.REFERENCE;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.answer;
import static io.cardlane.acquirer.mapping.Mapped.charge;
import static io.cardlane.acquirer.mapping.Mapped.direct;
import static io.cardlane.acquirer.mapping.Mapped.payment;
import static io.cardlane.acquirer.mapping.Mapped.refund;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappedRepliesTest {
  private static final String REFUNDS =
      """
      refund:
        request: POST /refunds
        read: {id: .id}
        replies: [approved: $status == 201]
        lookUp:
          request: GET /refunds
          list: .refunds
          where: .amount == $amount.minor
          read: {id: .id}
          replies: [approved: .state == "done", pending: .state == "open", declined: .state == "failed"]
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      approved: .ok                | 200 | {'ok':true,'id':'c1'} | approved
      approved: .ok                | 200 | {'ok':true}           | unknown
      approved: .ok                | 402 | {'ok':false}          | unknown
      approved: .id                | 500 | {'id':'c1'}           | unknown
      declined: not(.ok)           | 402 | {'ok':false}          | declined
      declined: not(.ok)           | 200 | {'ok':tr              | unknown
      declined: not(.ok)           | 200 | ``                    | unknown
      declined: not(.ok)           | 200 | {}                    | unknown
      declined: not(.ok)           | 500 | {'ok':false}          | unknown
      declined: not(.ok)           | 408 | {'ok':false}          | unknown
      declined: $status >= 400     | 400 | {'error':'token'}     | unknown
      declined: $status >= 400     | 403 | {'error':'host'}      | unknown
      declined: .reason == "funds" | 400 | {'reason':'funds'}    | declined
      tryLater: $status >= 429     | 429 | <html>                | not-sent
      tryLater: $status >= 429     | 502 | {'error':'upstream'}  | unknown
      tryLater: .error == "busy"   | 503 | {'error':'busy'}      | not-sent
      blocked: $status == 403      | 403 | Forbidden             | not-sent
      approved: .ok                | 401 | {}                    | unknown
      """)
  void aCarelessRuleCannotTurnDoubtIntoAResult(
      String rule, int status, String body, String outcome) {
    Exchange exchange =
        adapter(AUTHORIZE.replace("approved: .ok", rule)).authorize(CALLER, payment());

    assertThat(answer(exchange, status, body).label()).isEqualTo(outcome);
  }

  @Test
  void aCardNumberInAReplyReachesNoOutcome() {
    String echo = "{'pan':'4111111111111111','id':'c1'}";
    Exchange failing =
        adapter(AUTHORIZE.replace(".ok", "number(.) > 1")).authorize(CALLER, payment());
    Exchange quoting =
        adapter(
                AUTHORIZE.replace(
                    "approved: .ok", "{declined: .pan, code: .pan, nsu: .pan, notes: {a: .pan}}"))
            .authorize(CALLER, payment());

    assertThat(answer(failing, 200, echo))
        .isEqualTo(new Outcome.Unknown("mapping.yaml:9: the expression failed"));
    assertThat(answer(quoting, 402, echo))
        .isEqualTo(
            new Outcome.Declined("declined", "Declined by the acquirer", Receipt.of("c1"), false));
  }

  @Test
  void aFormReplyAndItsHeadersAreRead() {
    Exchange exchange =
        adapter(
                AUTHORIZE.replace(
                    "approved: .ok",
                    "{approved: .result == \"a b\", id: $headers.X-Charge, majorAmount: .total, captured: true, notes: {batch: .batch}}"))
            .authorize(CALLER, payment());

    assertThat(
            answer(
                exchange,
                200,
                "result=a+b&total=19.9&batch=7",
                "content-type",
                "application/x-www-form-urlencoded",
                "x-charge",
                "c9"))
        .isEqualTo(new Outcome.Approved(Receipt.of("c9").withNote("batch", "7"), AMOUNT, true));
  }

  @Test
  void pendingRulesTellTheShopperWhatToDo() {
    Exchange exchange =
        adapter(
                AUTHORIZE.replace(
                    "[approved: .ok]",
                    """

            - {pending: .link, redirect: .link}
            - {pending: .qr, pix: .qr}
            - {pending: .slip, invoice: {url: .slip, line: .line}}
            - {pending: .acs, app: {name: acme.3ds, payload: {challenge: .acs}}}
        """))
            .authorize(CALLER, payment());

    assertThat(
            Stream.of(
                "{'link':'https://a.example/1'}",
                "{'qr':'000201'}",
                "{'slip':'https://a.example/2','line':'237.93 38'}",
                "{'acs':'x'}"))
        .map(body -> ((Outcome.Pending) answer(exchange, 200, body)).action())
        .containsExactly(
            new ShopperAction.Redirect("https://a.example/1"),
            new ShopperAction.Pix("000201"),
            new ShopperAction.Invoice("https://a.example/2", "2379338", null),
            new ShopperAction.PaymentApp("acme.3ds", "{\"challenge\":\"x\"}"));
    assertThat(answer(exchange, 200, "{'link':'javascript:alert(1)'}"))
        .isInstanceOf(Outcome.Unknown.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
         | {'refunds':[]}                                                                                  | absent
         | {'refunds':[{'id':'taken','amount':500,'state':'done'}]}                                        | absent
         | {'refunds':[{'id':'r1','amount':499,'state':'done'}]}                                           | absent
         | {'refunds':[{'id':'r1','amount':500,'state':'failed'}]}                                         | absent
         | {'refunds':[{'id':'taken','amount':500,'state':'done'},{'id':'r2','amount':500,'state':'open'}]} | pending
         | {'refunds':[{'id':'r1','amount':500,'state':'odd'}]}                                            | unknown
         | {'refunds':[{'amount':500,'state':'done'}]}                                                     | unknown
         | {'id':'c1','state':'done'}                                                                      | unknown
      r2 | {'refunds':[{'id':'r1','amount':500,'state':'done'},{'id':'r2','amount':500,'state':'failed'}]}  | declined
      r2 | {'refunds':[{'id':'r2','amount':500,'state':'done'}]}                                           | approved
      r2 | {'refunds':[]}                                                                                  | unknown
      """)
  void aRefundIsFoundInAListByItsIdOrAsUnclaimed(String id, String body, String outcome) {
    Exchange exchange =
        adapter(AUTHORIZE, REFUNDS).lookUp(CALLER, refund(id, charge("c1", "taken")));

    assertThat(answer(exchange, 200, body).label()).isEqualTo(outcome);
    assertThat(direct(exchange).movesMoney()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      404 | {'error':'none'} | absent  | approved
      404 | <html>           | unknown | unknown
      401 | {'error':'key'}  | unknown | not-sent
      500 | {'error':'down'} | unknown | unknown
      422 | {'id':'c1'}      | unknown | unknown
      """)
  void onlyTheAcquirersOwnAnswerProvesAbsenceOrCredentials(
      int status, String body, String found, String probed) {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            "lookUp: {request: 'GET /charges/{$reference}', replies: [absent: not(.id)]}\n",
            "replies: [declined: $status == 422]");

    assertThat(answer(adapter.lookUp(CALLER, charge(null)), status, body).label()).isEqualTo(found);
    assertThat(answer(adapter.probe(CALLER), status, body).label()).isEqualTo(probed);
  }

  @Test
  void withNoLookUpAPaymentIsReversedByReference() {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            "reverse: {request: POST /reversals, json: {of: $reference}, replies: [approved: $status == 204]}");
    Exchange reversal = adapter.reverse(CALLER, charge(null));

    assertThat(adapter.capabilities().has(Capabilities.Trait.PROVES_ABSENCE)).isFalse();
    assertThat(direct(reversal).body().text()).contains(REFERENCE);
    assertThat(answer(reversal, 204, "")).isInstanceOf(Outcome.Approved.class);
  }
}

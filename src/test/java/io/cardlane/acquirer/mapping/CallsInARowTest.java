package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AMOUNT;
import static io.cardlane.acquirer.mapping.Mapped.API;
import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.REFERENCE;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.after;
import static io.cardlane.acquirer.mapping.Mapped.answer;
import static io.cardlane.acquirer.mapping.Mapped.charge;
import static io.cardlane.acquirer.mapping.Mapped.direct;
import static io.cardlane.acquirer.mapping.Mapped.outcome;
import static io.cardlane.acquirer.mapping.Mapped.payment;
import static io.cardlane.acquirer.mapping.Mapped.refund;
import static io.cardlane.acquirer.mapping.Mapped.secure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.contract.Facts;
import io.cardlane.model.Extras;
import io.cardlane.model.Outcome;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CallsInARowTest {
  private static final String TOKEN_THEN_PAYMENT =
      """
      authorize:
        request: POST /tokens
        json: {number: $card.number}
        keep: {session: $headers.X-Session}
        replies:
          - next: .status == "active"
        then:
          request: POST /payments
          json: {token: $previous.id, amount: $amount.minor}
          replies:
            - next: .status == "created"
          then:
            request: POST /payments/{$previous.id}/commit
            headers: {X-Session: $kept.session}
            read: {id: $previous.id}
            replies:
              - approved: .status == "held"
              - declined: .status == "refused"
      replies:
        - declined: $status == 422 and .error
        - unauthorized: $status == 401
        - tryLater: $status == 429
      """;
  private static final String PAGED =
      """
      lookUp:
        request: GET /charges?page=1&size=2
        list: .data
        where: .ref == $reference
        nextPage: {when: $page.itemsSoFar < .total, query: {page: $page.number + 1}}
        read: {id: .id}
        replies:
          - approved: .state == "held"
          - declined: .state == "refused"
          - absent: $status == 404
      """;

  private final Exchange token = adapter(TOKEN_THEN_PAYMENT).authorize(CALLER, payment());
  private final Exchange create =
      after(token, 201, "{'id':'t1','status':'active'}", "X-Session", "s1");
  private final Exchange commit = after(create, 201, "{'id':'p1','status':'created'}");

  @Test
  void eachCallSeesTheLastReplyAndWhatWasKeptAndOnlyTheCardGoesThroughTheProxy() {
    assertThat(secure(token).isPreparatory()).isTrue();
    assertThat(direct(create).body().text()).isEqualTo("{\"token\":\"t1\",\"amount\":1990}");
    assertThat(direct(commit).url()).isEqualTo(API + "/payments/p1/commit");
    assertThat(direct(commit).headers()).containsEntry("X-Session", "s1");
    assertThat(List.of(direct(create), direct(commit)))
        .allMatch(call -> call.movesMoney() && !call.preparatory());
    assertThat(Facts.of(answer(commit, 200, "{'status':'held'}"))).contains("approved", "id=p1");
    assertThat(adapter(TOKEN_THEN_PAYMENT).endpoints())
        .map(endpoint -> endpoint.lane().label() + " " + endpoint.url().substring(API.length()))
        .containsExactly("secure /tokens", "direct /payments", "direct /payments/*/commit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      500 | <html>                | not-sent | unknown  | unknown
      200 | {}                    | not-sent | unknown  | unknown
      401 | {}                    | not-sent | not-sent | unknown
      429 | {}                    | not-sent | not-sent | unknown
      422 | {'error':'bad'}       | declined | declined | unknown
      200 | {'status':'refused'}  | not-sent | unknown  | declined
      """)
  void aFailureIsNotSentOnlyUntilMoneyMayHaveMoved(
      int status, String body, String ofToken, String ofCreate, String ofCommit) {
    assertThat(Stream.of(token, create, commit).map(call -> answer(call, status, body).label()))
        .containsExactly(ofToken, ofCreate, ofCommit);
  }

  @Test
  void aCallThatCannotBeBuiltAfterMoneyMayHaveMovedIsUnknown() {
    assertThat(Facts.of(answer(create, 201, "{'status':'created'}")))
        .contains("unknown")
        .anyMatch(fact -> fact.contains("mapping.yaml:17"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"$amount.text", "$cart.items", "$recipients"})
  void aFirstCallWithAnyAmountMayMoveMoney(String amount) {
    Exchange first =
        adapter(
                TOKEN_THEN_PAYMENT.replace(
                    "{number: $card.number}", "{number: $card.number, sum: " + amount + "}"))
            .authorize(CALLER, payment());

    assertThat(secure(first).isPreparatory()).isFalse();
    assertThat(answer(first, 500, "")).isInstanceOf(Outcome.Unknown.class);
  }

  @Test
  void everyCallOfAnOperationMayMoveMoney() {
    Exchange first =
        adapter(
                AUTHORIZE,
                """
        refund:
          request: GET /charges/{$charge.id}
          replies: [next: .capture]
          then:
            request: POST /captures/{$previous.capture}/refunds
            json: {amount: $amount.minor}
            replies: [approved: .ok, tryLater: $status == 429]
        """)
            .perform(CALLER, refund(null, charge("c1")));
    Exchange second = after(first, 200, "{'capture':'k1'}");

    assertThat(direct(first)).matches(call -> call.movesMoney() && call.preparatory());
    assertThat(direct(second).url()).isEqualTo(API + "/captures/k1/refunds");
    assertThat(answer(first, 502, "")).isInstanceOf(Outcome.Unknown.class);
    assertThat(answer(second, 429, "")).isInstanceOf(Outcome.Unknown.class);
  }

  @Test
  void aSharedFirstCallLeadsACardAndAPixEachToItsOwn() {
    Adapter adapter =
        adapter(
            """
        authorize:
          request: POST /customers
          json: {name: $buyer.name}
          replies: [next: .id]
          then:
            - {request: POST /pix, json: {sum: $amount.minor}, replies: [pending: .ok]}
            - {request: POST /cards, json: {sum: $amount.minor, pan: $card.number}, replies: [pending: .ok]}
        """);
    Exchange pix = adapter.authorize(CALLER, payment(AMOUNT, null, "Ana", Extras.NONE));

    assertThat(direct(pix)).matches(call -> !call.movesMoney() && call.preparatory());
    assertThat(direct(after(pix, 200, "{'id':1}")).url()).endsWith("/pix");
    assertThat(secure(after(adapter.authorize(CALLER, payment()), 200, "{'id':1}")).url())
        .endsWith("/cards");
  }

  @Test
  void aListedItemIsFollowedOnlyIfItIsTheOneThatFits() {
    Exchange search =
        adapter(
                AUTHORIZE,
                """
        lookUp:
          request: GET /search?q={$reference}
          list: .hits
          where: .ref == $reference
          replies: [next: .id]
          then: {request: "GET /charges/{$previous.id}", read: {id: .id}, replies: [approved: .ok]}
        """)
            .lookUp(CALLER, charge(null));
    String hit = "{'ref':'" + REFERENCE + "','id':'c1'}";

    assertThat(direct(after(search, 200, "{'hits':[{'ref':'x','id':'c0'}," + hit + "]}")))
        .matches(call -> call.url().endsWith("/charges/c1") && !call.movesMoney());
    assertThat(answer(search, 200, "{'hits':[" + hit + "," + hit + "]}"))
        .isInstanceOf(Outcome.Unknown.class);
    assertThat(answer(search, 200, "{'hits':[]}")).isInstanceOf(Outcome.Absent.class);
  }

  @Test
  void aLookUpReadsEveryPageBeforeItSaysAbsentOrDeclined() {
    Exchange first = adapter(AUTHORIZE, PAGED).lookUp(CALLER, charge(null));
    Exchange second = after(first, 200, page(2, "a", "other", "held"));

    assertThat(direct(second).url()).isEqualTo(API + "/charges?size=2&page=2");
    assertThat(answer(second, 200, page(2, "b", "other", "held")))
        .isInstanceOf(Outcome.Absent.class);
    assertThat(
            Facts.of(
                answer(
                    after(first, 200, page(2, "a", REFERENCE, "refused")),
                    200,
                    page(2, "b", REFERENCE, "held"))))
        .contains("approved", "id=b");
    assertThat(Facts.of(answer(first, 200, page(9, "a", REFERENCE, "held")))).contains("approved");
  }

  @Test
  void aListThatRepeatsBreaksOffOrNeverEndsProvesNoAbsence() {
    Exchange exchange =
        after(
            adapter(AUTHORIZE, PAGED).lookUp(CALLER, charge(null)),
            200,
            page(2, "a", "other", "held"));

    assertThat(answer(exchange, 200, page(2, "a", "other", "held")))
        .isInstanceOf(Outcome.Unknown.class);
    assertThat(answer(exchange, 404, "")).isInstanceOf(Outcome.Unknown.class);
    for (int page = 2; page <= 20; page++) {
      exchange = after(exchange, 200, page(99, "p" + page, "other", "held"));
    }
    assertThat(outcome(exchange)).isInstanceOf(Outcome.Unknown.class);
  }

  @Test
  void theNextPageMayBeALinksParametersOrACursorInTheBody() {
    Exchange first =
        adapter(
                AUTHORIZE,
                """
        lookUp:
          request: POST /search?a=1
          json: {size: 1}
          list: .data
          where: .ref == $reference
          nextPage: {when: .next, query: (parse-url(.next).parameters), fields: {after: ".data[-1].id"}}
          read: {id: .id}
          replies: [approved: .ok]
        """)
            .lookUp(CALLER, charge(null));
    DirectCall second =
        direct(
            after(
                first,
                200,
                "{'data':[{'id':'c9'}],'next':'https://elsewhere.example/x?a=2&b=%26'}"));

    assertThat(second.url()).isEqualTo(API + "/search?a=2&b=%26");
    assertThat(second.body().text()).isEqualTo("{\"size\":1,\"after\":\"c9\"}");
  }

  @Test
  void aNextRuleNeedsItsCallAndTheFirstCallHasNoPrevious() {
    assertThatThrownBy(
            () ->
                adapter(
                    AUTHORIZE
                        .replace("approved:", "next:")
                        .replace("{pan:", "{a: $previous.id, pan:")))
        .hasMessageContaining("add one under 'then'")
        .hasMessageContaining("$previous, which does not exist here");
  }

  private static String page(int total, String id, String reference, String state) {
    return "{'total':%d,'data':[{'id':'%s','ref':'%s','state':'%s'}]}"
        .formatted(total, id, reference, state);
  }
}

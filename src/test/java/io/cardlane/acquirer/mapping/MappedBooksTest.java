package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.answer;
import static io.cardlane.acquirer.mapping.Mapped.charge;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.contract.Facts;
import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a mapping tells the books: totals, how it knows absence, and that a hold is gone. */
class MappedBooksTest {
  private static final String IN_MAJOR_UNITS =
      """
      totals:
        request: GET /charges/{$charge.id}
        read: {units: major, held: .held, captured: .taken, refunded: .back, refunds: .refunds}
        replies: [found: .id]
      """;

  @Test
  void totalsAreReadInTheStatedUnits() {
    assertThat(
            totals(
                200,
                "{'id':1,'held':0,'taken':19.9,'back':'7.00','refunds':[{'id':'r1','amount':5}]}"))
        .containsExactly(
            "totals", "held=0.00", "captured=19.90", "refunded=7.00", "refunds={r1=5.00 BRL}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'id':1,'taken':19.9,'back':0}",
        "{'id':1,'held':0,'taken':19.9}",
        "{'id':1,'held':0,'taken':0,'back':19.9}",
        "{'id':1,'held':0,'taken':19.901,'back':0}",
        "{'id':1,'held':0,'taken':19.9,'back':1,'refunds':[{'id':'r1','amount':5}]}",
        "{'id':1,'held':0,'taken':19.9,'back':5,'refunds':[{'amount':5}]}",
        "{'held':0,'taken':0,'back':0}"
      })
  void unclearTotalsAreUnknown(String body) {
    assertThat(totals(200, body)).startsWith("unknown");
  }

  @Test
  void anErrorStatesNoTotals() {
    assertThat(totals(404, "{'id':1,'held':0,'taken':0,'back':0}")).startsWith("unknown");
  }

  @Test
  void aMappingWithoutTotalsMakesNoCall() {
    assertThat(Mapped.outcome(adapter(AUTHORIZE).totals(CALLER, charge("c1"))))
        .isInstanceOf(Outcome.Unknown.class);
  }

  @Test
  void incompleteTotalsAreRefusedAtStart() {
    assertThatThrownBy(() -> adapter(AUTHORIZE, IN_MAJOR_UNITS.replace("held: .held, ", "")))
        .hasMessageContaining("lacks units, held");
    assertThatThrownBy(() -> adapter(AUTHORIZE, IN_MAJOR_UNITS.replace("major", "cents")))
        .hasMessageContaining("minor");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      .error.code == "not or found"                    | false
      $status == 404 and .code == 78                   | false
      contains(.code, ["78", 79]) or .state == "none"  | false
      $status == 404                                   | true
      $status == 404 and .error                        | true
      $status == 404 or .code == "78"                  | true
      .total == 0                                      | true
      .id == ""                                        | true
      .data == []                                      | true
      .status == "ok" and size(.data) == 0             | true
      not(.id)                                         | true
      """)
  void absenceIsInferredUnlessItRestsOnACodeInTheBody(String condition, boolean inferred) {
    String lookUp = "{request: GET /charges, replies: [absent: '" + condition + "']}";

    Adapter adapter =
        adapter(
            AUTHORIZE,
            "lookUp: " + lookUp + "\n",
            "cancel: {request: POST /void, replies: [approved: .ok], lookUp: " + lookUp + "}\n");

    assertThat(adapter.infersAbsence())
        .isEqualTo(inferred ? Set.of(LookUp.AUTHORIZATION, LookUp.CANCEL) : Set.of());
  }

  @Test
  void theRevisionFollowsTheFileAndItsUrls() {
    AdapterType type = MappingType.parse("other.yaml", Mapped.HEAD + AUTHORIZE);
    Map<String, String> moved = new HashMap<>(type.defaultUrls(false));
    moved.put("api", "https://other.example");

    assertThat(adapter(AUTHORIZE).revision())
        .isEqualTo(
            type.create(new AdapterType.Setup(false, type.defaultUrls(false), Map.of())).revision())
        .isNotEqualTo(adapter(AUTHORIZE.replace(".ok", ".fine")).revision())
        .isNotEqualTo(type.create(new AdapterType.Setup(false, moved, Map.of())).revision());
  }

  @ParameterizedTest
  @CsvSource({"expired, expired", ".why, EXPIRED"})
  void onlyTheMappingsOwnWordSaysThatAHoldIsGone(String written, String code) {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            "cancel: {request: POST /void, replies: [{declined: .why, code: " + written + "}]}\n");
    Operation cancel =
        new Operation(
            OperationKind.CANCEL,
            "X1",
            Mapped.AMOUNT,
            Mapped.NOW,
            Receipt.NONE,
            charge("c1"),
            Extras.NONE);

    assertThat(Facts.of(answer(adapter.perform(CALLER, cancel), 422, "{'why':'expired'}")))
        .contains("code=" + code);
  }

  @Test
  void aResendOfAnAuthorisationIsSafeOnlyWhereTheFileSaysSo() {
    String head = Mapped.HEAD.replace("supports: {", "supports: {idempotentAuthorizations: true, ");

    assertThat(Mapped.whole(head + AUTHORIZE).capabilities().has(Trait.IDEMPOTENT_AUTHORIZATIONS))
        .isTrue();
    assertThat(adapter(AUTHORIZE).capabilities().has(Trait.IDEMPOTENT_AUTHORIZATIONS)).isFalse();
  }

  private static List<String> totals(int status, String body) {
    return Facts.of(
        answer(adapter(AUTHORIZE, IN_MAJOR_UNITS).totals(CALLER, charge("c1")), status, body));
  }
}

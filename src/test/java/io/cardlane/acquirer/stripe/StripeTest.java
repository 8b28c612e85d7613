package io.cardlane.acquirer.stripe;

import static io.cardlane.acquirer.stripe.StripeFixtures.HELD;
import static io.cardlane.acquirer.stripe.StripeFixtures.SECRET;
import static io.cardlane.acquirer.stripe.StripeFixtures.intent;
import static io.cardlane.acquirer.stripe.StripeFixtures.refund;
import static io.cardlane.acquirer.stripe.StripeFixtures.unasked;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StripeTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return new StripeType();
  }

  @Override
  protected Fixtures fixtures() {
    return StripeFixtures.get();
  }

  @Test
  @Tag("specs")
  void everyRequestFitsStripesFile() throws IOException {
    assertRequestsFit("stripe.json", "");
  }

  @ParameterizedTest
  @CsvSource({"0, true", "300, true", "-300, true", "301, false", "-301, false"})
  void theKnownSignatureHoldsForFiveMinutes(int age, boolean accepted) {
    Caller caller =
        new Caller(fixtures().caller().credentials(), Instant.ofEpochSecond(1_700_000_000L + age));
    String header =
        "t=1700000000,v1=00,v1=d1d64f6d1d727ec840b9da792b7b524ba99ecf40ac17eaef19e38d33c5b2083e";

    assertThat(read(caller, "{\"id\":\"evt_1\",\"object\":\"event\"}", "stripe-signature", header))
        .isInstanceOf(accepted ? Webhook.Accepted.class : Webhook.Rejected.class);
  }

  @ParameterizedTest
  @CsvSource({
    "secretKey, rk_test_1, false",
    "secretKey, pk_test_1, true",
    "secretKey, sk_live_1, true",
    "webhookSecret, whsec_1, false",
    "webhookSecret, we_1, true",
    "accountId, 1, true"
  })
  void aCredentialIsKnownByItsPrefix(String name, String value, boolean wrong) {
    assertThat(malformed(name, value)).isEqualTo(wrong);
  }

  @Test
  void aForgedEventIsRejected() {
    String body = event("payment_intent.amount_capturable_updated", HELD);
    Caller caller = fixtures().caller();

    assertThat(
            List.of(
                read(caller, body),
                read(caller, body + " ", "Stripe-Signature", signature(body)),
                read(caller, body, "Stripe-Signature", signature(body).replace("v1=", "v0=")),
                read(
                    fixtures().caller("webhookSecret", "whsec_other"),
                    body,
                    "Stripe-Signature",
                    signature(body)),
                read(
                    fixtures().caller("webhookSecret", null),
                    body,
                    "Stripe-Signature",
                    signature(body))))
        .hasOnlyElementsOfType(Webhook.Rejected.class);
    assertThat(read(caller, "{", "Stripe-Signature", signature("{")))
        .isInstanceOf(Webhook.Malformed.class);
  }

  @Test
  void signedEventsBecomeNews() {
    Money whole = Money.of("157.00", "BRL");

    assertThat(signed("payment_intent.amount_capturable_updated", HELD))
        .containsExactly(
            new Notice(
                "evt_1",
                Case.REFERENCE,
                "pi_1",
                new Notice.Authorized(
                    new Outcome.Approved(Receipt.of("pi_1"), whole, false), whole)));
    assertThat(signed("payment_intent.canceled", intent("canceled", "")))
        .map(Notice::news)
        .containsExactly(new Notice.Hint());
    assertThat(signed("charge.refund.updated", refund("failed")))
        .map(Notice::news)
        .containsExactly(
            new Notice.Operated(
                OperationKind.REFUND,
                Case.OPERATION,
                Outcomes.declined("failed", Receipt.of("re_1")),
                Money.of("50.00", "BRL"),
                true));
    assertThat(
            signed(
                "charge.dispute.created",
                "{'payment_intent':'pi_1','amount':15700,'currency':'brl'}"))
        .containsExactly(new Notice("evt_1", null, "pi_1", new Notice.Chargeback(whole)));
    assertThat(signed("customer.created", "{'id':'cus_1'}")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"refund.created", "refund.failed", "charge.refund.updated", "charge.refunded"})
  void aRefundMadeElsewhereIsAHint(String type) {
    assertThat(signed(type, unasked("re_2", 4000)))
        .containsExactly(new Notice("evt_1", null, "pi_1", new Notice.Hint()));
  }

  private List<Notice> signed(String type, String object) {
    String body = event(type, object);
    return notices(read(fixtures().caller(), body, "Stripe-Signature", signature(body)));
  }

  private static String signature(String body) {
    long time = Case.NOW.getEpochSecond();
    return "t="
        + time
        + ",v1="
        + HexFormat.of()
            .formatHex(
                Signatures.hmacSha256(SECRET.getBytes(UTF_8), (time + "." + body).getBytes(UTF_8)));
  }

  private static String event(String type, String object) {
    return Json.text("{'id':'evt_1','type':'" + type + "','data':{'object':" + object + "}}");
  }
}

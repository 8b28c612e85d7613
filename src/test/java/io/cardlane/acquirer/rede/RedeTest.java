package io.cardlane.acquirer.rede;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RedeTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return new RedeType();
  }

  @Override
  protected Fixtures fixtures() {
    return RedeFixtures.get();
  }

  @Test
  void aLiveMerchantNumberLosesItsLeadingZeros() {
    Credentials credentials = fixtures().caller("clientId", "00120").credentials();
    Adapter live = type().create(new AdapterType.Setup(true, type().defaultUrls(true), Map.of()));

    assertThat(live.oauth(credentials).orElseThrow().client()).isEqualTo("120");
    assertThat(adapter().oauth(credentials).orElseThrow().client()).isEqualTo("00120");
  }

  @Test
  void aLiveClientIdIsANumberAndNoCredentialHasASpace() {
    Adapter live = type().create(new AdapterType.Setup(true, type().defaultUrls(true), Map.of()));
    Credentials.Form number = live.credentialForms().get(0);

    assertThat(number.isBrokenBy(fixtures().caller("clientId", "00120").credentials())).isFalse();
    assertThat(number.isBrokenBy(fixtures().caller("clientId", "3f9a-1c").credentials())).isTrue();
    assertThat(malformed("clientId", "3f9a-1c")).isFalse();
    assertThat(malformed("clientSecret", "3f9a 1c")).isTrue();
  }

  @Test
  void anAbandonedChallengeWithNoTidIsLeftToLapse() {
    Money amount = Money.of("157.00", "BRL");
    Money zero = Money.zero(amount.currency());
    Charge debit =
        new Charge(
            Case.REFERENCE,
            new PaymentMethod("Visa Electron"),
            amount,
            Case.NOW,
            Receipt.NONE,
            zero,
            zero,
            Set.of());
    Operation cancel =
        new Operation(
            OperationKind.CANCEL,
            Case.OPERATION,
            amount,
            Case.NOW,
            Receipt.NONE,
            debit,
            Extras.NONE);
    assertThat(adapter().perform(fixtures().caller(), cancel))
        .isEqualTo(Exchange.done(new Outcome.Approved(Receipt.NONE)));
  }

  @Test
  void aRefusedFieldIsNamed() {
    Reply reply = new Reply(400, name -> null, Json.text("{'returnCode':'3006'}").getBytes(UTF_8));

    assertThat(RedeReplies.authorization(reply, true))
        .isEqualTo(
            new Outcome.Declined(
                "3006", "The acquirer rejected the request as invalid: threeDSecure.device"));
  }

  @Test
  void aRefundCallbackIsOnlyAHint() {
    String callback =
        Json.text("{'type':'refund','tid':'77','refundId':'r-1','status':'Done','amount':5000}");

    assertThat(notices(read(fixtures().caller(), callback)))
        .containsExactly(new Notice("77:r-1:Done", null, "77", new Notice.Hint()));
    assertThat(notices(read(fixtures().caller(), callback.replace("\"refund\"", "\"other\""))))
        .isEmpty();
  }
}

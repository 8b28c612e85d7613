package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Recipient;
import io.cardlane.model.Secret;
import io.cardlane.model.ShopperAction;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.state.TimelineEntry;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which acquirer gets an order, and what it and the Gateway are told of it. */
class RoutingTest extends Scenario {
  private static final Recipient SELLER =
      new Recipient(
          "s", "Seller", "CNPJ", "1", "seller", BigDecimal.TEN, BigDecimal.ONE, true, true);

  @Test
  void aWalletGoesOnlyWhereWalletsAreTaken() {
    Card wallet =
        new Card(
            new CardToken("#vtex#token#a#number#"),
            null,
            null,
            12,
            2035,
            new Card.Wallet("GooglePay", new Secret("cryptogram"), null));
    assertThat(create(order(wallet, Extras.NONE)).message())
        .isEqualTo("No route takes Visa from a wallet");
    assertThat(timeline()).contains("route denied");

    use(Style.UNIQUE_REFERENCE);
    world.second.traits.add(Trait.WALLETS);
    assertThat(create(order(wallet, Extras.NONE)).acquirer()).isEqualTo("second");
  }

  @ParameterizedTest
  @CsvSource({
    "2, SPLIT_ON_AUTHORIZE, second",
    "2, SPLIT_ON_CAPTURE, second",
    "1, SPLIT_ON_CAPTURE, first",
    "2, WALLETS, first"
  })
  void anOrderOfSeveralSellersGoesWhereItCanBeSplit(int sellers, Trait second, String acquirer) {
    world.second.traits.add(second);
    Extras split = new Extras(Map.of(), Collections.nCopies(sellers, SELLER));

    assertThat(create(order(null, split)).acquirer()).isEqualTo(acquirer);
  }

  @ParameterizedTest
  @CsvSource({"Visa, 12, 12", "Visa, 0, 1", "Pix, 31, 1", "BankInvoice, 31, 1"})
  void onlyCardsHaveInstalments(String method, int asked, int sent) {
    create(ModelWorld.order(method, HUNDRED, asked, false, false));

    assertThat(world.first.authorized.get(0).installments()).isEqualTo(sent);
  }

  @ParameterizedTest
  @CsvSource({"Visa, 3600, PT1H", "Pix, 1800, PT30M", "BankInvoice, 604800, P3D"})
  void aChargeExpiresInTimeForItsMoneyToArrive(String method, int toCancel, Duration life) {
    Answer answer = create(ModelWorld.order(method, HUNDRED, 1, false, false));

    Authorization sent = world.first.authorized.get(0);
    assertThat(answer.delays().toCancel()).isEqualTo(toCancel);
    assertThat(sent.expiresAt()).isEqualTo(Network.START.plus(life));
    assertThat(sent.webhookUrl()).isEqualTo("https://pay.example/webhooks/first/store");
    assertThat(sent.returnUrl()).isEqualTo("https://pay.example/return/" + answer.reference());
  }

  @Test
  void aResendGoesFirstToTheRouteThatGotTheEarlierAttempt() {
    world.requestFates.addAll(List.of(Fate.REFUSED, Fate.LOST));
    create();
    pass(30);

    assertThat(create().acquirer()).isEqualTo("second");
    assertThat(world.first.books).isEmpty();
  }

  @Test
  void whatTheShopperMustDoIsToldUntilThePaymentIsDecided() {
    Order pix = ModelWorld.order("Pix", HUNDRED, 1, false, false);
    Answer pending = createPix();
    world.first.script.add(new Outcome.Pending(Receipt.of(pending.tid()), null));
    pass(5);
    assertThat(create(pix).action()).isEqualTo(new ShopperAction.Pix("code"));
    assertThat(pending.authorizationId()).isNull();

    world.first.pay();
    pass(5);

    assertThat(create(pix).authorizationId()).isEqualTo(charge().id);
    assertThat(world.payment().action()).isNull();
  }

  @Test
  void theTimelineSaysWhyEachCallEndedAsItDid() {
    world.first.script.add(REFUSED);
    world.second.script.addAll(List.of(SILENCE, DECLINE));
    assertThat(create().code()).isEqualTo("awaiting-acquirer");
    pass(5);

    assertThat(world.view().timeline())
        .extracting(TimelineEntry::detail)
        .containsSubsequence("try later", "no reply", "171: Not allowed");
  }

  @Test
  void aRepeatThatMeetsACallInFlightWaitsForIt() {
    world.replyDelays.add(Duration.ofSeconds(2));
    world.create(1, ModelWorld.order(HUNDRED));
    pass(1);

    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
    assertThat(world.first.count("authorize")).isOne();
  }

  @Test
  void noCallbackLeavesWhileTheSendingCreateIsOpen() {
    use(Style.WEBHOOKS_ONLY);
    world.replyDelays.add(Duration.ofSeconds(3));

    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
    pass(10);

    assertThat(world.callbacks).isEmpty();
  }

  private static Order order(Card card, Extras extras) {
    return new Order(
        ModelWorld.KEY.paymentId(),
        null,
        null,
        new PaymentMethod("Visa"),
        HUNDRED,
        1,
        false,
        false,
        card,
        null,
        null,
        null,
        null,
        Buyer.UNKNOWN,
        extras);
  }
}

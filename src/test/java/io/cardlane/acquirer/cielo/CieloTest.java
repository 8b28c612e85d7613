package io.cardlane.acquirer.cielo;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.CANCEL;
import static io.cardlane.acquirer.contract.Step.CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_CANCEL;
import static io.cardlane.acquirer.contract.Step.FIND_CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_PAYMENT;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.contract.Step.PROBE;
import static io.cardlane.acquirer.contract.Step.REFUND;
import static io.cardlane.acquirer.contract.Step.TOTALS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.Buyer;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CieloTest extends AdapterContract {
  private static final String ID = "11111111-aaaa-4bbb-8ccc-000000000001";
  private static final String OTHER = "11111111-aaaa-4bbb-8ccc-000000000002";
  private static final String CREATE = "POST /1/sales";
  private static final String TAKE = "PUT /1/sales/" + ID + "/capture?amount=12000";
  private static final String VOID = "PUT /1/sales/" + ID + "/void";
  private static final String GIVE_BACK = VOID + "?amount=5000";
  private static final String READ = "GET /query/1/sales/" + ID;
  private static final String READ_OTHER = "GET /query/1/sales/" + OTHER;
  private static final String BY_ORDER = "GET /query/1/sales?merchantOrderId=" + Case.REFERENCE;
  private static final String BOTH =
      "{'Payments':[{'PaymentId':'" + OTHER + "'},{'PaymentId':'" + ID + "'}]}";
  private static final String BAR_CODE = "2379" + "1".repeat(40);
  private static final String INVOICE =
      ",'Url':'https://bank.example/b/1','BarCodeNumber':'"
          + BAR_CODE
          + "','DigitableLine':'23791.11111 11111.111111 11111.111111 1 11111111111111'";

  private static final List<Case> SALES =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .in(3)
              .call(CREATE, 201, sale(1, ",'ReturnCode':'4'"))
              .header("MerchantId", "merchant-guid")
              .header("MerchantKey", "made-up-key")
              .sends(
                  "{'MerchantOrderId':'"
                      + Case.REFERENCE
                      + "','Customer':{'Name':'Ana Conceicao'},'Payment':{'Type':'CreditCard','Amount':15700,'Installments':3,"
                      + "'Capture':false,'CreditCard':{'CardNumber':'"
                      + Case.CARD_NUMBER
                      + "','Holder':'MARIA SOUZA','SecurityCode':'123','ExpirationDate':'03/2031','Brand':'Master'}}}")
              .gives(
                  "approved",
                  "id=" + ID,
                  "nsu=445566",
                  "authorizationCode=778899",
                  "amount=157.00 BRL",
                  "uncaptured"),
          AUTHORIZE
              .that("fits the route's descriptor")
              .withCredential("softDescriptor", "Loja São Jorge*")
              .call(CREATE, 201, sale(1, ""))
              .sends("{'Payment':{'SoftDescriptor':'Loja Sao Jorg'}}")
              .gives("approved"),
          AUTHORIZE
              .that("checks a card with one real")
              .asCardCheck()
              .of("0", "BRL")
              .call(CREATE, 201, sale(1, "").replace("15700", "100"))
              .sends("{'Payment':{'Amount':100}}")
              .gives("approved", "amount=1.00 BRL"),
          AUTHORIZE.that("never checks a debit card").by("Maestro").asCardCheck().gives("declined"),
          AUTHORIZE
              .that("sends a debit to its bank")
              .by("Maestro")
              .call(CREATE, 201, sale(0, ",'AuthenticationUrl':'https://bank.example/a'"))
              .sends(
                  "{'Payment':{'Type':'DebitCard','Authenticate':true,'ReturnUrl':'"
                      + Case.RETURN_URL
                      + "','DebitCard':{'Brand':'Master'}}}")
              .gives("pending", "redirect=https://bank.example/a"),
          AUTHORIZE
              .that("issues an invoice")
              .by("BankInvoice")
              .call(CREATE, 201, sale(1, INVOICE))
              .sends(
                  "{'Customer':{'Identity':'12345678909','IdentityType':'CPF','Address':{'Street':'Rua Sao Joao','ZipCode':'24020040','State':'RJ'}},"
                      + "'Payment':{'Type':'Boleto','Provider':'Simulado','Amount':15700,'ExpirationDate':'2026-01-15'}}")
              .gives(
                  "pending",
                  "invoice=https://bank.example/b/1",
                  "barCode=" + BAR_CODE,
                  "line=2379" + "1".repeat(43)),
          AUTHORIZE
              .that("writes an invoice as Banco do Brasil takes it")
              .by("BankInvoice")
              .withCredential("invoiceProvider", "BancoDoBrasil2")
              .call(
                  CREATE,
                  201,
                  sale(
                      1,
                      ",'Url':'https://bank.example/b/1','BarCodeNumber':'00193373700000001000500940144816060680935031'"))
              .sends(
                  "{'Customer':{'Name':'ANA CONCEICAO','Address':{'Street':'RUA SAO JOAO','City':'NITEROI'}}}")
              .gives("pending", "line=00190500954014481606906809350314337370000000100"),
          AUTHORIZE
              .that("keeps the Tid that statements use")
              .call(CREATE, 201, sale(1, ",'Tid':'0310142207315'"))
              .gives("approved", "id=" + ID, "tid=0310142207315"),
          AUTHORIZE
              .that("reads keys in any case")
              .call(CREATE, 201, "{'payment':{'Paymentid':'" + ID + "','status':1}}")
              .gives("approved", "id=" + ID),
          AUTHORIZE
              .that("is denied with a 201")
              .call(CREATE, 201, sale(3, ",'ReturnCode':'51'"))
              .gives("declined", "code=51"),
          AUTHORIZE.that("is aborted").call(CREATE, 201, sale(13, "")).gives("declined"),
          AUTHORIZE
              .that("is invalid")
              .call(CREATE, 400, error(126))
              .gives(
                  "declined",
                  "code=126",
                  "message=The acquirer rejected the request as invalid: ExpirationDate"),
          AUTHORIZE
              .that("meets a blocked merchant")
              .call(CREATE, 400, error(116))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("comes from a refused address")
              .call(CREATE, 400, error(301))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("names a bank that is not set up")
              .by("BankInvoice")
              .call(CREATE, 400, error(133))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("is denied by a time-out")
              .call(CREATE, 201, sale(3, ",'ReturnCode':'BP 900'"))
              .gives("unknown"),
          AUTHORIZE.that("is unfinished").call(CREATE, 201, sale(0, "")).gives("unknown"),
          AUTHORIZE.that("is a duplicate").call(CREATE, 400, error(302)).gives("unknown"),
          AUTHORIZE
              .that("has a wrong key")
              .call(CREATE, 400, error(132))
              .gives("not-sent", "CREDENTIALS"));

  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE
              .that("takes a part")
              .call(TAKE, 200, flat(2, "6"))
              .header("Content-Length", "0")
              .gives("approved"),
          CAPTURE.that("may have been done").call(TAKE, 400, error(308)).gives("unknown"),
          CAPTURE.that("finds the sale captured").call(TAKE, 200, flat(2, "41")).gives("unknown"),
          CAPTURE
              .that("takes the whole")
              .of("157.00", "BRL")
              .call(TAKE.replace("12000", "15700"), 200, flat(2, "6"))
              .gives("approved"),
          CANCEL.that("finds the sale voided").call(VOID, 200, flat(10, "41")).gives("unknown"),
          REFUND
              .that("finds the sale refunded")
              .call(GIVE_BACK, 200, flat(11, "41"))
              .gives("unknown"),
          CAPTURE.that("times out").call(TAKE, 200, flat(1, "BP902")).gives("unknown"),
          CANCEL.that("voids the hold").call(VOID, 200, flat(10, "9")).gives("approved"),
          CANCEL.that("may have been done").call(VOID, 400, error(309)).gives("unknown"),
          CANCEL.that("leaves an invoice to lapse").by("BankInvoice").gives("approved"),
          REFUND
              .that("gives back a part")
              .call(GIVE_BACK, 200, flat(2, "0"))
              .gives("approved", "id=" + Case.OPERATION),
          REFUND.that("gives back the rest").call(GIVE_BACK, 200, flat(11, "9")).gives("approved"),
          REFUND
              .that("is refused with a 200")
              .call(GIVE_BACK, 200, flat(2, "102"))
              .gives("declined", "code=102"),
          REFUND
              .that("meets another in progress")
              .call(GIVE_BACK, 200, flat(2, "476"))
              .gives("unknown"),
          REFUND
              .that("gives back part of a debit")
              .by("Maestro")
              .call(GIVE_BACK, 200, flat(2, "0"))
              .gives("approved"),
          REFUND.that("is not possible").call(GIVE_BACK, 400, error(312)).gives("declined"),
          REFUND.that("is asked of an invoice").by("BankInvoice").gives("declined"));

  private static final String DENIED = sale(3, ",'ReturnCode':'05'").replace(ID, OTHER);
  private static final List<Case> LOOK_UPS =
      List.of(
          FIND_PAYMENT
              .that("prefers the live one of two sales")
              .unnamed()
              .call(BY_ORDER, 200, BOTH)
              .call(READ_OTHER, 200, DENIED)
              .call(READ, 200, sale(1, ""))
              .gives("approved", "id=" + ID),
          FIND_PAYMENT
              .that("lets doubt outweigh a denial")
              .unnamed()
              .call(BY_ORDER, 200, BOTH)
              .call(READ_OTHER, 500, "")
              .call(READ, 200, sale(3, ""))
              .gives("unknown"),
          FIND_PAYMENT
              .that("reads the older list")
              .unnamed()
              .call(BY_ORDER, 200, "{'Payment':[{'PaymentId':'" + OTHER + "'}]}")
              .call(READ_OTHER, 200, DENIED)
              .gives("declined", "code=05"),
          FIND_PAYMENT
              .that("finds an abandoned attempt")
              .unnamed()
              .claimed(OTHER)
              .call(BY_ORDER, 200, BOTH)
              .call(READ, 200, sale(1, ""))
              .gives("approved", "id=" + ID),
          FIND_PAYMENT
              .that("ignores a dead attempt")
              .unnamed()
              .claimed(ID)
              .call(BY_ORDER, 200, BOTH)
              .call(READ_OTHER, 200, DENIED)
              .gives("absent"),
          FIND_PAYMENT.that("finds nothing").unnamed().call(BY_ORDER, 404, "").gives("absent"),
          FIND_PAYMENT.that("misses a sale that it knows").call(READ, 404, "").gives("unknown"),
          FIND_PAYMENT
              .that("finds an invoice unpaid")
              .by("BankInvoice")
              .call(READ, 200, sale(1, INVOICE))
              .gives("pending"),
          FIND_PAYMENT
              .that("finds an invoice paid short")
              .by("BankInvoice")
              .call(READ, 200, sale(2, ",'CapturedAmount':15000"))
              .gives("approved", "captured", "amount=150.00 BRL"),
          FIND_PAYMENT
              .that("awaits a debit's shopper")
              .by("Maestro")
              .call(READ, 200, sale(0, ""))
              .gives("pending"),
          FIND_PAYMENT.that("finds it voided").call(READ, 200, sale(10, "")).gives("declined"),
          FIND_PAYMENT
              .that("finds it refunded by us")
              .afterRefunds("157.00")
              .call(READ, 200, sale(11, ""))
              .gives("approved", "captured"),
          FIND_CAPTURE
              .that("finds it")
              .call(READ, 200, sale(2, ",'CapturedAmount':12000"))
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE
              .that("finds it reversed")
              .call(READ, 200, sale(10, ",'CapturedAmount':12000,'VoidedAmount':12000"))
              .gives("declined", "code=reversed"),
          FIND_CAPTURE
              .that("finds the hold voided")
              .call(READ, 200, sale(10, ",'VoidedAmount':15700"))
              .gives("declined", "code=cancelled"),
          FIND_CAPTURE.that("finds no amount").call(READ, 200, sale(2, "")).gives("unknown"),
          FIND_CAPTURE.that("finds only the hold").call(READ, 200, sale(1, "")).gives("absent"),
          FIND_CANCEL
              .that("leaves an abandoned debit to lapse")
              .by("Visa Electron")
              .call(READ, 200, sale(0, ""))
              .gives("approved"),
          FIND_CANCEL
              .that("finds a credit sale unfinished")
              .call(READ, 200, sale(0, ""))
              .gives("declined"),
          FIND_CANCEL.that("finds it").call(READ, 200, sale(10, "")).gives("approved"),
          FIND_CANCEL
              .that("finds the sale captured")
              .call(READ, 200, sale(2, ""))
              .gives("declined"),
          FIND_CANCEL
              .that("finds a capture refunded")
              .call(READ, 200, sale(10, ",'CapturedAmount':12000"))
              .gives("declined", "code=not-cancellable"),
          FIND_REFUND
              .that("finds the total grown by its amount")
              .afterRefunds("50.00")
              .call(READ, 200, sale(2, ",'VoidedAmount':10000"))
              .gives("approved"),
          FIND_REFUND
              .that("finds the total unchanged")
              .afterRefunds("50.00")
              .call(READ, 200, sale(2, ",'VoidedAmount':5000"))
              .gives("absent"),
          FIND_REFUND.that("finds no total").call(READ, 200, sale(2, "")).gives("absent"),
          FIND_REFUND
              .that("finds a refund made elsewhere")
              .call(READ, 200, sale(2, ",'VoidedAmount':7000"))
              .gives("unknown"),
          PROBE
              .that("is answered")
              .call("GET /query/1/sales?merchantOrderId=CARDLANEPROBE", 404, "")
              .gives("approved"));

  private static final List<Case> SUMS =
      List.of(
          TOTALS
              .that("show a refunded part")
              .call(READ, 200, sale(2, ",'CapturedAmount':12000,'VoidedAmount':5000"))
              .gives("totals", "held=0.00", "captured=120.00", "refunded=50.00", "refunds={}"),
          TOTALS
              .that("add up the chargebacks")
              .call(
                  READ,
                  200,
                  sale(2, ",'CapturedAmount':12000,'Chargebacks':[{'Amount':3000},{'Amount':500}]"))
              .gives("totals", "captured=120.00", "refunded=0.00", "chargedBack=35.00"),
          TOTALS
              .that("take a chargeback with no amount to be for the whole sale")
              .call(
                  READ, 200, sale(2, ",'CapturedAmount':12000,'Chargebacks':[{'CaseNumber':'7'}]"))
              .gives("totals", "chargedBack=120.00"),
          TOTALS
              .that("show a hold")
              .call(READ, 200, sale(1, ""))
              .gives("totals", "held=157.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("never take a voided hold for a refund")
              .call(READ, 200, sale(11, ",'VoidedAmount':15700"))
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("show a voided sale as captured and refunded")
              .call(READ, 200, sale(10, ",'CapturedAmount':12000,'VoidedAmount':15700"))
              .gives("totals", "held=0.00", "captured=120.00", "refunded=120.00"),
          TOTALS
              .that("hold nothing for an unpaid invoice")
              .by("BankInvoice")
              .call(READ, 200, sale(1, INVOICE))
              .gives("totals", "held=0.00", "captured=0.00"),
          TOTALS.that("lack the captured amount").call(READ, 200, sale(2, "")).gives("unknown"),
          TOTALS
              .that("lack a capture that was confirmed")
              .afterRefunds("0")
              .call(READ, 200, sale(11, ""))
              .gives("unknown"),
          TOTALS
              .that("meet an unreadable total")
              .call(READ, 200, sale(2, ",'CapturedAmount':12000,'VoidedAmount':'n/a'"))
              .gives("unknown"),
          TOTALS.that("meet an unfinished sale").call(READ, 200, sale(0, "")).gives("unknown"),
          TOTALS.that("find no sale").call(READ, 404, "").gives("unknown"));

  @Override
  protected AdapterType type() {
    return new CieloType();
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of("merchantId", "merchant-guid", "merchantKey", "made-up-key"),
        new PaymentMethod("Mastercard"),
        Receipt.of(ID),
        Stream.of(SALES, OPERATIONS, LOOK_UPS, SUMS).flatMap(List::stream).toList());
  }

  @Test
  void bancoDoBrasilGetsSixtyCharactersOfAddressAndEighteenOfCity() {
    Buyer.Address address =
        new Buyer.Address(
            "Avenida Engenheiro Luís Carlos Berrini de Albuquerque",
            "1500",
            "Bloco B, apto 71",
            "Cidade Monções Paulista",
            "São José do Rio Preto",
            "SP",
            "04571-000",
            "BR");

    JsonNode sent =
        CieloInvoices.customer(new Buyer("Ana", "", "", "", "", "", address), "BancoDoBrasil2")
            .path("Address");

    assertThat(
            Stream.of("Street", "Number", "Complement", "District", "City")
                .map(name -> sent.path(name).asText()))
        .containsExactly(
            "AVENIDA ENGENHEIRO LUIS CARLOS BERRINI DE ALBU",
            "1500",
            "",
            "CIDADE MON",
            "SAO JOSE DO RIO PR");
  }

  @Test
  void swappedCredentialsHaveTheWrongForm() {
    assertThat(List.of(malformed("merchantId", ID), malformed("merchantKey", "K".repeat(40))))
        .containsOnly(false);
    assertThat(List.of(malformed("merchantKey", ID), malformed("merchantId", "K".repeat(40))))
        .containsOnly(true);
  }

  @Test
  void withoutATokenEvenAChargebackIsOnlyAHint() {
    assertThat(notices(read(fixtures().caller(), change(7))))
        .singleElement()
        .returns(ID, Notice::acquirerId)
        .returns(new Notice.Hint(), Notice::news);
    assertThat(notices(read(fixtures().caller(), change(2)))).isEmpty();
  }

  @Test
  void withATokenAForgeryIsRejectedAndAChargebackBelieved() {
    Caller caller = fixtures().caller("webhookToken", "agreed");

    assertThat(read(caller, change(1))).isInstanceOf(Webhook.Rejected.class);
    assertThat(read(caller, change(1), "WebhookToken", "guessed"))
        .isInstanceOf(Webhook.Rejected.class);
    assertThat(notices(read(caller, change(7), "WebhookToken", "agreed")).get(0).news())
        .isInstanceOf(Notice.Chargeback.class);
  }

  @Test
  void aLaterChangeOfTheSameSaleIsNotTakenForARepeat() {
    Caller later = new Caller(fixtures().caller().credentials(), Case.NOW.plusSeconds(1800));

    assertThat(notices(read(later, change(1))))
        .isNotEqualTo(notices(read(fixtures().caller(), change(1))));
  }

  private static String change(int type) {
    return Json.text("{'PaymentId':'" + ID + "','ChangeType':" + type + "}");
  }

  private static String sale(int status, String more) {
    return "{'Payment':{'PaymentId':'"
        + ID
        + "','Amount':15700,'ProofOfSale':'445566','AuthorizationCode':'778899','Status':"
        + status
        + more
        + "}}";
  }

  private static String flat(int status, String code) {
    return "{'Status':" + status + ",'ReturnCode':'" + code + "','ReturnMessage':'Some words.'}";
  }

  private static String error(int code) {
    return "[{'Code':" + code + ",'Message':'Some words.'}]";
  }
}

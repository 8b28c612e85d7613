package io.cardlane.acquirer.rede;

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

import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Rede's wire, for the Java adapter and for a mapping of it. */
public final class RedeFixtures {
  private static final String TID = "30052601150900001234";
  private static final String CREATE = "POST /v2/transactions";
  private static final String BY_REFERENCE = "GET /v2/transactions?reference=" + Case.REFERENCE;
  private static final String READ = "GET /v2/transactions/" + TID;
  private static final String PUT = "PUT /v2/transactions/" + TID;
  private static final String GIVE_BACK = "POST /v2/transactions/" + TID + "/refunds";
  private static final String LIST = READ + "/refunds";
  private static final String IDS =
      "'tid':'" + TID + "','nsu':'900112233','authorizationCode':'771204'";
  private static final String APPROVED =
      "{'returnCode':'00','returnMessage':'Success.','amount':15700," + IDS + "}";
  private static final String CAPTURED = ",'capture':{'nsu':'900112299','amount':12000}";

  private static final List<Case> AUTHORIZATIONS =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .call(CREATE, 200, APPROVED)
              .header("Authorization", "Bearer bearer-1")
              .sends(
                  "{'capture':false,'kind':'credit','reference':'"
                      + Case.REFERENCE
                      + "','amount':15700,'cardNumber':'"
                      + Case.CARD_NUMBER
                      + "','cardholderName':'MARIA SOUZA','securityCode':'123','expirationMonth':3,'expirationYear':2031}")
              .omits("/installments", "/softDescriptor")
              .gives(
                  "approved",
                  "id=" + TID,
                  "nsu=900112233",
                  "authorizationCode=771204",
                  "amount=157.00 BRL",
                  "uncaptured"),
          AUTHORIZE
              .that("has instalments")
              .in(3)
              .call(CREATE, 200, APPROVED)
              .sends("{'installments':3}")
              .gives("approved"),
          AUTHORIZE
              .that("fits the store's descriptor")
              .withSetting("softDescriptor", "Açaí & Cia do Brasil Ltda")
              .call(CREATE, 200, APPROVED)
              .sends("{'softDescriptor':'Acai Cia do Brasil'}")
              .gives("approved"),
          AUTHORIZE
              .that("checks a card with no hold")
              .asCardCheck()
              .call(CREATE, 200, "{'returnCode':'174'," + IDS + "}")
              .sends("{'amount':0}")
              .gives("approved", "amount=0.00 BRL"),
          AUTHORIZE
              .that("forwards a wallet's cryptogram")
              .withWallet()
              .call(CREATE, 200, APPROVED)
              .sends("{'tokenCryptogram':'" + Case.CRYPTOGRAM + "'}")
              .omits("/securityCode")
              .gives("approved"),
          AUTHORIZE
              .that("sends a debit to 3-D Secure")
              .by("Visa Electron")
              .call(
                  CREATE,
                  200,
                  "{'returnCode':'220','threeDSecure':{'url':'https://acs.example/c/1'}}")
              .sends(
                  "{'kind':'debit','capture':true,'threeDSecure':{'onFailure':'decline','userAgent':'Mozilla/5.0','ipAddress':'192.0.2.7','device':{'colorDepth':24,'deviceType3ds':'BROWSER','javaEnabled':false,'language':'pt-BR','screenHeight':500,'screenWidth':500,'timeZoneOffset':3}},'urls':[{'url':'"
                      + Case.RETURN_URL
                      + "'}]}")
              .gives("pending", "redirect=https://acs.example/c/1"),
          AUTHORIZE
              .that("captures a debit at once")
              .by("Visa Electron")
              .call(CREATE, 200, APPROVED)
              .gives("approved", "captured"),
          AUTHORIZE
              .that("lacks funds")
              .call(CREATE, 422, code("111"))
              .gives("declined", "code=111", "no hold"),
          AUTHORIZE.that("is invalid").call(CREATE, 400, code("37")).gives("declined", "code=37"),
          AUTHORIZE.that("repeats a reference").call(CREATE, 422, code("42")).gives("unknown"),
          AUTHORIZE.that("times out at the issuer").call(CREATE, 422, code("150")).gives("unknown"),
          AUTHORIZE.that("meets an unlisted code").call(CREATE, 422, code("9999")).gives("unknown"),
          AUTHORIZE.that("is approved with no tid").call(CREATE, 200, code("00")).gives("unknown"),
          AUTHORIZE
              .that("has a wrong affiliation")
              .call(CREATE, 400, code("25"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE.that("is throttled").call(CREATE, 429, "").gives("not-sent", "UNAVAILABLE"));

  private static final List<Case> REFUSALS =
      Stream.concat(
              Stream.of(
                      "4", "46", "48", "61", "100", "159", "172", "204", "253", "1003", "1038",
                      "3000", "3019", "3068", "3119", "4008")
                  .map(
                      code ->
                          AUTHORIZE
                              .that("is refused for good with " + code)
                              .call(CREATE, 400, code(code))
                              .gives("declined", "code=" + code)),
              Stream.of("51", "63", "203", "898", "3301")
                  .map(
                      code ->
                          AUTHORIZE
                              .that("meets the set-up fault " + code)
                              .call(CREATE, 403, code(code))
                              .gives("not-sent", "CREDENTIALS")))
          .toList();

  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE
              .that("takes a part")
              .call(PUT, 200, "{'returnCode':'00'," + IDS + "}")
              .sends("{'amount':12000}")
              .gives("approved"),
          CAPTURE
              .that("comes too late")
              .call(PUT, 422, code("173"))
              .gives("declined", "code=expired"),
          CAPTURE
              .that("takes the whole")
              .of("157.00", "BRL")
              .call(PUT, 200, "{'returnCode':'00'," + IDS + "}")
              .sends("{'amount':15700}")
              .gives("approved"),
          CAPTURE.that("is too large").call(PUT, 422, code("49")).gives("declined", "code=49"),
          CANCEL
              .that("meets an expired hold")
              .call(GIVE_BACK, 422, code("173"))
              .gives("declined", "code=expired"),
          CAPTURE.that("may have been done").call(PUT, 422, code("171")).gives("unknown"),
          CANCEL
              .that("releases the hold")
              .call(GIVE_BACK, 200, "{'returnCode':'359','refundId':'r-1'}")
              .sends("{'amount':15700}")
              .gives("approved", "id=r-1"),
          CANCEL.that("was done before").call(GIVE_BACK, 422, code("355")).gives("unknown"),
          REFUND
              .that("is done")
              .call(GIVE_BACK, 200, "{'returnCode':'359','refundId':'r-1'}")
              .sends("{'amount':5000}")
              .gives("approved", "id=r-1"),
          REFUND
              .that("gives back part of a debit")
              .by("Maestro")
              .call(GIVE_BACK, 200, "{'returnCode':'359','refundId':'r-1'}")
              .sends("{'amount':5000}")
              .gives("approved"),
          REFUND
              .that("was done before")
              .call(GIVE_BACK, 422, code("355"))
              .gives("declined", "code=355"),
          REFUND
              .that("is only accepted")
              .call(GIVE_BACK, 200, "{'returnCode':'360','refundId':'r-1'}")
              .gives("pending", "id=r-1"),
          REFUND
              .that("is too large")
              .call(GIVE_BACK, 422, code("357"))
              .gives("declined", "code=357"),
          REFUND
              .that("must wait")
              .call(GIVE_BACK, 422, code("371"))
              .gives("not-sent", "UNAVAILABLE"),
          REFUND.that("fails inside Rede").call(GIVE_BACK, 500, code("370")).gives("unknown"));

  private static final List<Case> LOOK_UPS =
      List.of(
          FIND_PAYMENT
              .that("finds a hold by reference")
              .unnamed()
              .call(BY_REFERENCE, 200, found("Approved", "00", ""))
              .gives("approved", "id=" + TID, "amount=157.00 BRL", "uncaptured"),
          FIND_PAYMENT
              .that("reads an uncaptured Pending as a hold")
              .call(READ, 200, found("Pending", "00", ""))
              .gives("approved", "uncaptured"),
          FIND_PAYMENT
              .that("sees a capture")
              .call(READ, 200, found("Approved", "00", CAPTURED))
              .gives("approved", "captured"),
          FIND_PAYMENT
              .that("awaits the shopper")
              .by("Visa Electron")
              .call(READ, 200, found("Pending", "220", ""))
              .gives("pending"),
          FIND_PAYMENT
              .that("finds a denial")
              .unnamed()
              .call(BY_REFERENCE, 200, found("Denied", "58", ""))
              .gives("declined", "code=58"),
          FIND_PAYMENT
              .that("finds a voided hold")
              .call(READ, 200, found("Canceled", "00", ""))
              .gives("declined"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call(BY_REFERENCE, 404, code("78"))
              .gives("absent"),
          FIND_PAYMENT
              .that("passes over the attempt it knows")
              .unnamed()
              .claimed(TID)
              .call(BY_REFERENCE, 200, found("Approved", "00", ""))
              .gives("absent"),
          FIND_PAYMENT
              .that("is itself refused")
              .unnamed()
              .call(BY_REFERENCE, 400, code("40"))
              .gives("unknown"),
          FIND_CAPTURE
              .that("finds it")
              .call(READ, 200, found("Approved", "00", CAPTURED))
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE
              .that("finds only the hold")
              .call(READ, 200, found("Approved", "00", ""))
              .gives("absent"),
          FIND_CAPTURE
              .that("finds the hold gone")
              .call(READ, 200, found("Canceled", "00", ""))
              .gives("declined", "code=cancelled"),
          FIND_CAPTURE
              .that("finds it reversed")
              .call(
                  READ,
                  200,
                  found("Canceled", "00", CAPTURED + listed(refund("r-1", 12000, "Done"))))
              .gives("declined", "code=reversed"),
          FIND_CAPTURE
              .that("finds it on its way back")
              .call(
                  READ,
                  200,
                  found("Approved", "00", CAPTURED + listed(refund("r-1", 12000, "Processing"))))
              .gives("declined", "code=reversed"),
          FIND_CAPTURE
              .that("finds it refunded in part")
              .call(
                  READ, 200, found("Approved", "00", CAPTURED + listed(refund("r-1", 700, "Done"))))
              .gives("approved", "amount=120.00 BRL"),
          FIND_CANCEL
              .that("finds it")
              .call(READ, 200, found("Canceled", "00", ""))
              .gives("approved"),
          FIND_CANCEL
              .that("finds it in the queue")
              .pendingAs("r-1")
              .call(
                  READ,
                  200,
                  found(
                      "Approved", "00", ",'refunds':[" + refund("r-1", 15700, "Processing") + "]"))
              .gives("pending"),
          FIND_CANCEL
              .that("finds the hold captured")
              .call(READ, 200, found("Approved", "00", CAPTURED))
              .gives("declined", "code=already-captured"),
          FIND_CANCEL
              .that("finds the hold standing")
              .call(READ, 200, found("Approved", "00", ""))
              .gives("absent"),
          FIND_REFUND
              .that("finds an unclaimed one of its amount")
              .claimed("r-1")
              .call(
                  LIST,
                  200,
                  refunds(
                      refund("r-1", 5000, "Done"),
                      refund("r-2", 700, "Done"),
                      refund("r-3", 5000, "Done")))
              .gives("approved", "id=r-3"),
          FIND_REFUND
              .that("never takes another's")
              .claimed("r-1")
              .call(LIST, 200, refunds(refund("r-1", 5000, "Done")))
              .gives("absent"),
          FIND_REFUND.that("finds none at all").call(LIST, 404, code("369")).gives("absent"),
          FIND_REFUND
              .that("follows its own")
              .pendingAs("r-2")
              .call(
                  LIST,
                  200,
                  refunds(refund("r-1", 5000, "Done"), refund("r-2", 5000, "Processing")))
              .gives("pending"),
          FIND_REFUND
              .that("sees its own denied")
              .pendingAs("r-2")
              .call(LIST, 200, refunds(refund("r-2", 5000, "Denied")))
              .gives("declined"),
          PROBE
              .that("is answered")
              .call("GET /v2/transactions?reference=CARDLANEPROBE", 404, code("78"))
              .gives("approved"));

  private static final List<Case> SUMS =
      List.of(
          TOTALS
              .that("count refunds that are done or under way")
              .call(
                  READ,
                  200,
                  found(
                      "Approved",
                      "00",
                      CAPTURED
                          + listed(
                              refund("r-1", 5000, "Done"),
                              refund("r-2", 700, "Processing"),
                              refund("r-3", 900, "Denied"))))
              .gives(
                  "totals",
                  "held=0.00",
                  "captured=120.00",
                  "refunded=57.00",
                  "refunds={r-1=50.00 BRL, r-2=7.00 BRL}"),
          TOTALS
              .that("show a capture alone")
              .call(READ, 200, found("Approved", "00", CAPTURED))
              .gives("totals", "held=0.00", "captured=120.00", "refunded=0.00"),
          TOTALS
              .that("show a hold")
              .call(READ, 200, found("Pending", "00", ""))
              .gives("totals", "held=157.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("never take a voided hold for a refund")
              .call(READ, 200, found("Canceled", "00", listed(refund("r-1", 15700, "Done"))))
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00", "refunds={}"),
          TOTALS
              .that("show a voided sale as captured and refunded")
              .call(READ, 200, found("Canceled", "00", CAPTURED))
              .gives("totals", "held=0.00", "captured=120.00", "refunded=120.00"),
          TOTALS
              .that("await the shopper")
              .call(READ, 200, found("Pending", "220", ""))
              .gives("unknown"),
          TOTALS
              .that("meet a refund in an unknown state")
              .call(
                  READ, 200, found("Approved", "00", CAPTURED + listed(refund("r-1", 700, "Odd"))))
              .gives("unknown"),
          TOTALS
              .that("meet more refunded than captured")
              .call(
                  READ,
                  200,
                  found("Approved", "00", CAPTURED + listed(refund("r-1", 15700, "Done"))))
              .gives("unknown"),
          TOTALS
              .that("lack a capture that was confirmed")
              .afterRefunds("0")
              .call(READ, 200, found("Canceled", "00", ""))
              .gives("unknown"),
          TOTALS.that("find no transaction").call(READ, 404, code("78")).gives("unknown"),
          TOTALS.that("need an id").unnamed().gives("unknown"));

  private RedeFixtures() {}

  public static Fixtures get() {
    return new Fixtures(
        Map.of("clientId", "10001", "clientSecret", "made-up-key"),
        new PaymentMethod("Visa"),
        Receipt.of(TID),
        Stream.of(AUTHORIZATIONS, REFUSALS, OPERATIONS, LOOK_UPS, SUMS)
            .flatMap(List::stream)
            .toList());
  }

  private static String code(String code) {
    return "{'returnCode':'" + code + "','returnMessage':'Some words.'}";
  }

  private static String found(String status, String code, String more) {
    return "{'authorization':{'status':'"
        + status
        + "','returnCode':'"
        + code
        + "','amount':15700,"
        + IDS
        + "}"
        + more
        + "}";
  }

  private static String refund(String id, int cents, String status) {
    return "{'refundId':'" + id + "','amount':" + cents + ",'status':'" + status + "'}";
  }

  private static String listed(String... refunds) {
    return ",'refunds':[" + String.join(",", refunds) + "]";
  }

  private static String refunds(String... refunds) {
    return "{'refunds':[" + String.join(",", refunds) + "]}";
  }
}

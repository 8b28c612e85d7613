package io.cardlane.acquirer.cybersource;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.CANCEL;
import static io.cardlane.acquirer.contract.Step.CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_CANCEL;
import static io.cardlane.acquirer.contract.Step.FIND_CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_PAYMENT;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.contract.Step.PROBE;
import static io.cardlane.acquirer.contract.Step.REFUND;
import static io.cardlane.acquirer.contract.Step.REVERSE;
import static io.cardlane.acquirer.contract.Step.TOTALS;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Cybersource's side of the wire. */
final class CybersourceFixtures {
  static final String KEY = "made-up-key-for-test-vector-0001";
  private static final String ID = "7000000000000000000001";
  private static final String CAPTURE_ID = "7000000000000000000002";
  static final String CREATE = "POST /pts/v2/payments";
  private static final String TAKE = CREATE + "/" + ID + "/captures";
  private static final String VOID = CREATE + "/" + ID + "/reversals";
  private static final String GIVE_BACK = "POST /pts/v2/captures/" + CAPTURE_ID + "/refunds";
  static final String SEARCH = "POST /tss/v2/searches";
  private static final String VERDICTS =
      "GET /reporting/v3/conversion-details?startTime=2026-01-14T13:00:00Z&endTime=2026-01-15T12:00:00Z&organizationId=demo_merchant";
  static final String AUTHORIZED =
      created(
          "AUTHORIZED",
          ",'processorInformation':{'approvalCode':'831000'}"
              + amount("authorizedAmount", "157", "brl"));

  static final List<Case> PAYMENTS =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .in(3)
              .call(CREATE, 201, AUTHORIZED)
              .header("Accept", "application/hal+json")
              .sends(
                  "{'clientReferenceInformation':{'code':'"
                      + Case.REFERENCE
                      + "','transactionId':'"
                      + Case.REFERENCE
                      + "'},'processingInformation':{'capture':false},"
                      + "'installmentInformation':{'totalCount':3},'orderInformation':{'amountDetails':{'totalAmount':'157.00','currency':'BRL'},'billTo':{'lastName':'Conceição'}},"
                      + "'paymentInformation':{'card':{'number':'"
                      + Case.CARD_NUMBER
                      + "','securityCode':'123','expirationMonth':'03','type':'001'}}}")
              .gives(
                  "approved",
                  "id=" + ID,
                  "authorizationCode=831000",
                  "amount=157.00 BRL",
                  "uncaptured"),
          AUTHORIZE
              .that("identifies the buyer")
              .call(CREATE, 201, AUTHORIZED)
              .sends(
                  "{'deviceInformation':{'ipAddress':'192.0.2.7'},'buyerInformation':{'personalIdentification':[{'id':'12345678909'}]}}")
              .gives("approved"),
          AUTHORIZE
              .that("forwards a wallet's cryptogram")
              .withWallet()
              .call(CREATE, 201, AUTHORIZED)
              .omits("/paymentInformation/card")
              .sends(
                  "{'processingInformation':{'paymentSolution':'001'},'paymentInformation':{'tokenizedCard':{'cryptogram':'"
                      + Case.CRYPTOGRAM
                      + "'}}}")
              .gives("approved"),
          charged("500", "JPY"),
          charged("6.405", "JOD"),
          AUTHORIZE
              .that("is declined with a 201")
              .call(CREATE, 201, created("DECLINED", because("INSUFFICIENT_FUND")))
              .gives("declined", "code=INSUFFICIENT_FUND", "no hold"),
          AUTHORIZE
              .that("fails the fraud screen")
              .call(
                  CREATE,
                  201,
                  created("AUTHORIZED_RISK_DECLINED", because("DECISION_PROFILE_REJECT")))
              .gives("declined", "hold remains"),
          AUTHORIZE
              .that("is granted in part")
              .call(
                  CREATE,
                  201,
                  created("PARTIAL_AUTHORIZED", amount("authorizedAmount", "100", "BRL")))
              .gives("declined", "hold remains", "authorizedAmount=100.00"),
          AUTHORIZE
              .that("awaits a reviewer")
              .call(
                  CREATE,
                  201,
                  created("AUTHORIZED_PENDING_REVIEW", because("DECISION_PROFILE_REVIEW")))
              .gives("pending"),
          AUTHORIZE
              .that("would await nobody")
              .call(CREATE, 201, created("AUTHORIZED_PENDING_REVIEW", because("AVS_FAILED")))
              .gives("declined", "hold remains"),
          AUTHORIZE
              .that("is invalid")
              .call(CREATE, 400, invalid("MISSING_FIELD"))
              .gives("declined", "code=MISSING_FIELD"),
          AUTHORIZE
              .that("is a duplicate")
              .call(CREATE, 400, invalid("DUPLICATE_REQUEST"))
              .gives("unknown"),
          AUTHORIZE
              .that("times out")
              .call(CREATE, 502, "{'status':'SERVER_ERROR','reason':'SERVER_TIMEOUT'}")
              .gives("unknown"),
          AUTHORIZE
              .that("is declined for the account's set-up")
              .call(CREATE, 201, created("DECLINED", because("INVALID_MERCHANT_CONFIGURATION")))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("names the field at fault")
              .call(
                  CREATE,
                  400,
                  invalid("MISSING_FIELD")
                      .replace("}", ",'details':[{'field':'orderInformation.billTo.address1'}]}"))
              .gives(
                  "declined",
                  "message=The acquirer rejected the request as invalid: orderInformation.billTo.address1"),
          AUTHORIZE
              .that("is not set up")
              .call(CREATE, 400, invalid("INVALID_MERCHANT_CONFIGURATION"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("has a secret that is not Base64")
              .withCredential("sharedSecret", "not base64!")
              .gives("not-sent", "CREDENTIALS"));

  private static final String QUEUED = created("PENDING", "").replace(ID, CAPTURE_ID);
  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE
              .that("joins the batch")
              .call(TAKE, 201, QUEUED)
              .sends(
                  "{'clientReferenceInformation':{'code':'"
                      + Case.REFERENCE
                      + "','transactionId':'"
                      + Case.OPERATION
                      + "'}"
                      + amount("totalAmount", "120.00", "BRL")
                      + "}")
              .gives("approved", "captureId=" + CAPTURE_ID),
          CAPTURE
              .that("is too large")
              .call(TAKE, 400, invalid("EXCEEDS_AUTH_AMOUNT"))
              .gives("declined"),
          CAPTURE
              .that("may have been done")
              .call(TAKE, 400, invalid("TRANSACTION_ALREADY_SETTLED"))
              .gives("unknown"),
          CANCEL
              .that("reverses the hold")
              .call(VOID, 201, created("REVERSED", ""))
              .sends("{'reversalInformation':{'amountDetails':{'totalAmount':'157.00'}}}")
              .gives("approved"),
          CANCEL
              .that("reverses exactly a partial hold")
              .withReceipt(Receipt.of(ID).withNote("authorizedAmount", "100.00"))
              .call(VOID, 201, created("REVERSED", ""))
              .sends("{'reversalInformation':{'amountDetails':{'totalAmount':'100.00'}}}")
              .gives("approved"),
          CANCEL
              .that("was done before")
              .call(VOID, 400, invalid("AUTH_ALREADY_REVERSED"))
              .gives("declined", "code=cancelled"),
          CAPTURE
              .that("meets a reversed hold")
              .call(TAKE, 400, invalid("AUTH_ALREADY_REVERSED"))
              .gives("declined", "code=cancelled"),
          REFUND
              .that("goes to the capture")
              .call(GIVE_BACK, 201, created("PENDING", ""))
              .gives("approved", "id=" + ID),
          REFUND
              .that("is declined")
              .call(GIVE_BACK, 201, created("DECLINED", because("PROCESSOR_DECLINED")))
              .gives("declined"),
          REVERSE
              .that("names the lost request")
              .unnamed()
              .call("POST /pts/v2/reversals", 201, created("REVERSED", ""))
              .sends("{'clientReferenceInformation':{'transactionId':'" + Case.REFERENCE + "'}}")
              .gives("approved"),
          REVERSE
              .that("is refused, which proves nothing")
              .unnamed()
              .call("POST /pts/v2/reversals", 400, invalid("INVALID_DATA"))
              .gives("unknown"));

  private static final String HOLD_ROW = row(ID, "ics_auth", 1, 100, "157.00");
  private static final String IN_REVIEW = rows(row(ID, "ics_auth", 1, 480, "157.00"));
  private static final String ACCEPTED =
      "{'conversionDetails':[{'requestId':'" + ID + "','newDecision':'ACCEPT'}]}";
  private static final List<Case> LOOK_UPS =
      List.of(
          FIND_PAYMENT
              .that("finds a hold")
              .unnamed()
              .call(SEARCH, 201, rows(HOLD_ROW))
              .gives("approved", "id=" + ID, "amount=157.00 BRL", "uncaptured"),
          FIND_PAYMENT
              .that("finds it reversed")
              .call(SEARCH, 201, rows(row("72", "ics_auth_reversal", 1, 100, "157.00"), HOLD_ROW))
              .gives("declined"),
          FIND_PAYMENT
              .that("finds a decline")
              .unnamed()
              .call(SEARCH, 201, rows(row(ID, "ics_auth", 0, 204, "157.00")))
              .gives("declined", "code=204", "no hold"),
          FIND_PAYMENT
              .that("finds a fraud reject")
              .unnamed()
              .call(SEARCH, 201, rows(row(ID, "ics_auth", 1, 481, "157.00")))
              .gives("declined", "hold remains"),
          FIND_PAYMENT
              .that("finds a time-out")
              .unnamed()
              .call(SEARCH, 201, rows(row(ID, "ics_auth", -1, 151, "157.00")))
              .gives("unknown"),
          FIND_PAYMENT
              .that("finds nothing yet")
              .unnamed()
              .call(SEARCH, 201, "{'totalCount':0}")
              .gives("absent"),
          FIND_PAYMENT
              .that("finds no verdict yet")
              .call(SEARCH, 201, IN_REVIEW)
              .call(VERDICTS, 404, "")
              .gives("pending"),
          FIND_PAYMENT
              .that("may not read verdicts")
              .call(SEARCH, 201, IN_REVIEW)
              .call(VERDICTS, 403, "")
              .gives("not-sent", "CREDENTIALS"),
          FIND_PAYMENT
              .that("finds it accepted")
              .call(SEARCH, 201, IN_REVIEW)
              .call(VERDICTS, 200, ACCEPTED)
              .gives("approved"),
          FIND_PAYMENT
              .that("finds it rejected")
              .call(SEARCH, 201, IN_REVIEW)
              .call(VERDICTS, 200, ACCEPTED.replace("ACCEPT", "REJECT"))
              .gives("declined", "hold remains"),
          FIND_CAPTURE
              .that("finds it and keeps its id")
              .call(SEARCH, 201, rows(row(CAPTURE_ID, "ics_bill", 1, 100, "120.00"), HOLD_ROW))
              .gives("approved", "captureId=" + CAPTURE_ID),
          FIND_CAPTURE
              .that("finds it voided")
              .call(
                  SEARCH,
                  201,
                  rows(
                      row("72", "ics_void", 1, 100, "120.00"),
                      row(CAPTURE_ID, "ics_bill", 1, 100, "120.00")))
              .gives("declined", "code=reversed"),
          FIND_CAPTURE
              .that("finds it refunded whole")
              .call(
                  SEARCH,
                  201,
                  rows(
                      row("73", "ics_credit", 1, 100, "70"),
                      row("72", "ics_credit", 1, 100, "50"),
                      row(CAPTURE_ID, "ics_bill", 1, 100, "120.00")))
              .gives("declined", "code=reversed"),
          FIND_CAPTURE
              .that("finds a second try after a void")
              .call(
                  SEARCH,
                  201,
                  rows(
                      row("73", "ics_bill", 1, 100, "120.00"),
                      row("72", "ics_void", 1, 100, "120.00"),
                      row(CAPTURE_ID, "ics_bill", 1, 100, "120.00")))
              .gives("approved", "captureId=73"),
          FIND_REFUND
              .that("finds a void after it")
              .call(
                  SEARCH,
                  201,
                  rows(row("74", "ics_void", 1, 100, "50"), row("73", "ics_credit", 1, 100, "50")))
              .gives("unknown"),
          FIND_CANCEL
              .that("finds it")
              .call(SEARCH, 201, rows(row("72", "ics_auth_reversal", 1, 100, "157.00")))
              .gives("approved"),
          FIND_REFUND
              .that("finds an unclaimed one of its amount")
              .claimed("73")
              .call(
                  SEARCH,
                  201,
                  rows(
                      row("73", "ics_credit", 1, 100, "50"),
                      row("74", "ics_credit", 1, 100, "7"),
                      row("75", "ics_credit", 1, 100, "50")))
              .gives("approved", "id=75"),
          FIND_REFUND
              .that("finds only a failed one")
              .call(SEARCH, 201, rows(row("73", "ics_credit", 0, 102, "50")))
              .gives("absent"),
          PROBE.that("is answered").call(SEARCH, 201, "{'totalCount':0}").gives("approved"));

  private static final String CAPTURE_ROW = row(CAPTURE_ID, "ics_bill", 1, 100, "157.00");
  private static final String REFUND_ROW = row("73", "ics_credit", 1, 100, "50");
  private static final String REVERSAL_ROW = row("72", "ics_auth_reversal", 1, 100, "157.00");
  private static final List<Case> SUMS =
      List.of(
          sums("show a hold", HOLD_ROW).gives("totals", "held=157.00", "captured=0.00"),
          sums("show a reversed hold", REVERSAL_ROW, HOLD_ROW)
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00"),
          sums(
                  "add up what succeeded",
                  row("74", "ics_credit", 0, 102, "9"),
                  REFUND_ROW,
                  CAPTURE_ROW,
                  HOLD_ROW)
              .gives("totals", "held=0.00", "captured=157.00", "refunds={73=50.00 BRL}"),
          sums(
                  "leave out a voided refund",
                  row("74", "ics_void", 1, 100, "50"),
                  REFUND_ROW,
                  CAPTURE_ROW,
                  HOLD_ROW)
              .afterRefunds("50")
              .gives("totals", "captured=157.00", "refunded=0.00"),
          sums(
                  "keep the hold of a voided capture",
                  row("74", "ics_void", 1, 100, "157"),
                  CAPTURE_ROW,
                  HOLD_ROW)
              .afterRefunds("0")
              .gives("totals", "held=157.00", "captured=0.00"),
          sums(
                  "meet a void that fits two requests",
                  row("75", "ics_void", 1, 100, "50"),
                  row("74", "ics_credit", 1, 100, "50"),
                  REFUND_ROW,
                  CAPTURE_ROW)
              .gives("unknown"),
          sums(
                  "meet a reversal of one of two holds",
                  REVERSAL_ROW,
                  row("71", "ics_auth", 1, 100, "157"),
                  HOLD_ROW)
              .gives("unknown"),
          sums("lag behind the hold").gives("unknown"),
          sums("lag behind a capture", HOLD_ROW).afterRefunds("0").gives("unknown"),
          sums("lag behind a refund", CAPTURE_ROW, HOLD_ROW).afterRefunds("50").gives("unknown"),
          TOTALS
              .that("get only some of the rows")
              .call(SEARCH, 201, rows(HOLD_ROW).replace("'totalCount':1", "'totalCount':2"))
              .gives("unknown"));

  private CybersourceFixtures() {}

  static Fixtures get() {
    return new Fixtures(
        Map.of(
            "merchantId",
            "demo_merchant",
            "keyId",
            "key-1",
            "sharedSecret",
            base64(KEY.getBytes(UTF_8))),
        new PaymentMethod("Visa"),
        Receipt.of(ID).withNote("captureId", CAPTURE_ID),
        Stream.of(PAYMENTS, OPERATIONS, LOOK_UPS, SUMS).flatMap(List::stream).toList());
  }

  private static Case sums(String name, String... found) {
    return TOTALS.that(name).call(SEARCH, 201, rows(found));
  }

  private static Case charged(String value, String currency) {
    return AUTHORIZE
        .that("is in " + currency)
        .of(value, currency)
        .call(CREATE, 201, created("AUTHORIZED", amount("authorizedAmount", value, currency)))
        .sends("{" + amount("totalAmount", value, currency).substring(1) + "}")
        .gives("approved", "amount=" + value + " " + currency);
  }

  static String created(String status, String more) {
    return "{'id':'" + ID + "','status':'" + status + "'" + more + "}";
  }

  private static String amount(String name, String value, String currency) {
    return ",'orderInformation':{'amountDetails':{'"
        + name
        + "':'"
        + value
        + "','currency':'"
        + currency
        + "'}}";
  }

  private static String because(String reason) {
    return ",'errorInformation':{'reason':'" + reason + "','message':'Some words.'}";
  }

  static String invalid(String reason) {
    return "{'status':'INVALID_REQUEST','reason':'" + reason + "','message':'Some words.'}";
  }

  static String row(String id, String service, int result, int reason, String value) {
    return "{'id':'"
        + id
        + "','applicationInformation':{'reasonCode':'"
        + reason
        + "','applications':[{'name':'ics_decision'},{'name':'"
        + service
        + "','rCode':'"
        + result
        + "'}]}"
        + amount("totalAmount", value, "BRL")
        + "}";
  }

  static String rows(String... rows) {
    return "{'totalCount':"
        + rows.length
        + ",'_embedded':{'transactionSummaries':["
        + String.join(",", rows)
        + "]}}";
  }

  static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}

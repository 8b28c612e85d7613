package io.cardlane.acquirer.stripe;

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
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Stripe's side of the wire. */
final class StripeFixtures {
  static final String SECRET = "whsec_madeup";
  private static final String CREATE = "POST /v1/payment_intents";
  private static final String READ = "GET /v1/payment_intents/pi_1";
  private static final String TAKE = "POST /v1/payment_intents/pi_1/capture";
  private static final String VOID = "POST /v1/payment_intents/pi_1/cancel";
  private static final String GIVE_BACK = "POST /v1/refunds";
  private static final String REFUNDS = "GET /v1/refunds?limit=100&payment_intent=pi_1";
  private static final String SEARCH =
      "GET /v1/payment_intents/search?query=metadata['reference']:'" + Case.REFERENCE + "'";
  private static final String WINDOW =
      "GET /v1/payment_intents?limit=100&created[gte]=1768477680&created[lte]=1768478100";
  static final String HELD =
      intent("requires_capture", ",'amount_capturable':15700,'amount_received':0");
  private static final String WRONG_STATE =
      error("invalid_request_error", "payment_intent_unexpected_state");

  private static final List<Case> INTENTS =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .call(CREATE, 200, HELD)
              .header("Content-Type", "application/x-www-form-urlencoded")
              .header("Idempotency-Key", Case.REFERENCE)
              .header("Authorization", "Bearer sk_test_madeup")
              .header("Stripe-Account", "acct_1")
              .header("Stripe-Version", "2023-08-16")
              .sends(
                  "{'amount':'15700','currency':'brl','confirm':'true','capture_method':'manual','payment_method_types':['card'],'metadata':{'reference':'"
                      + Case.REFERENCE
                      + "'},'payment_method_data':{'card':{'number':'"
                      + Case.CARD_NUMBER
                      + "','cvc':'123','exp_month':'3','exp_year':'2031'}}}")
              .omits("/payment_method_data/billing_details")
              .gives("approved", "id=pi_1", "amount=157.00 BRL", "uncaptured"),
          AUTHORIZE
              .that("fits a descriptor")
              .withSetting("softDescriptor", "Loja <São> Jorge")
              .call(CREATE, 200, HELD)
              .sends("{'statement_descriptor_suffix':'Loja Sao J'}")
              .gives("approved"),
          AUTHORIZE
              .that("leaves out a descriptor that is cut down to digits")
              .withSetting("softDescriptor", "1234567890 Loja")
              .call(CREATE, 200, HELD)
              .omits("/statement_descriptor_suffix")
              .gives("approved"),
          AUTHORIZE
              .that("checks a card with one unit")
              .asCardCheck()
              .of("0", "BRL")
              .call(CREATE, 200, HELD.replace("15700", "100"))
              .sends("{'amount':'100','error_on_requires_action':'true'}")
              .gives("approved", "amount=1.00 BRL"),
          AUTHORIZE
              .that("sends the shopper to 3-D Secure")
              .call(
                  CREATE,
                  200,
                  intent(
                      "requires_action",
                      ",'next_action':{'redirect_to_url':{'url':'https://acs.example/1'}}"))
              .gives("pending", "redirect=https://acs.example/1"),
          AUTHORIZE
              .that("needs a script")
              .call(
                  CREATE,
                  200,
                  intent("requires_action", ",'next_action':{'type':'use_stripe_sdk'}"))
              .gives("declined", "hold remains"),
          AUTHORIZE
              .that("lacks funds")
              .call(
                  CREATE,
                  402,
                  "{'error':{'type':'card_error','code':'card_declined','decline_code':'insufficient_funds','message':'No.','payment_intent':{'id':'pi_1'}}}")
              .gives("declined", "code=insufficient_funds", "id=pi_1"),
          AUTHORIZE
              .that("is invalid")
              .call(CREATE, 400, error("invalid_request_error", "amount_too_small"))
              .gives("declined", "code=amount_too_small"),
          AUTHORIZE
              .that("may not send cards")
              .call(
                  CREATE,
                  402,
                  "{'error':{'type':'invalid_request_error','message':'Sending credit card numbers directly is off.'}}")
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("meets an account with no verified phone")
              .call(
                  CREATE,
                  400,
                  error("invalid_request_error", "validation_error")
                      .replace("Some words", "Verify a phone number"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("meets an account that is not activated")
              .call(CREATE, 400, error("invalid_request_error", "testmode_charges_only"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("names the field at fault")
              .call(
                  CREATE,
                  400,
                  "{'error':{'type':'invalid_request_error','param':'metadata[order]'}}")
              .gives(
                  "declined",
                  "message=The acquirer rejected the request as invalid: metadata[order]"),
          AUTHORIZE
              .that("has another account's key")
              .call(CREATE, 403, error("invalid_request_error", "account_invalid"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("has a live key in test")
              .withCredential("secretKey", "sk_live_madeup")
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("is throttled")
              .call(CREATE, 429, error("invalid_request_error", "rate_limit"))
              .gives("not-sent", "UNAVAILABLE"),
          AUTHORIZE
              .that("meets a lock")
              .call(CREATE, 429, error("invalid_request_error", "lock_timeout"))
              .gives("unknown"),
          AUTHORIZE
              .that("races its first send")
              .call(CREATE, 409, error("invalid_request_error", "idempotency_key_in_use"))
              .gives("unknown"),
          AUTHORIZE
              .that("differs from its first send")
              .call(CREATE, 400, "{'error':{'type':'idempotency_error'}}")
              .gives("unknown"),
          AUTHORIZE
              .that("fails inside Stripe")
              .call(CREATE, 500, "{'error':{'type':'api_error'}}")
              .gives("unknown"));

  private static final List<Case> CURRENCIES =
      List.of(
          charged("500", "JPY", 500),
          charged("500", "CLP", 500),
          charged("5", "ISK", 500),
          charged("5.00", "MGA", 5),
          charged("1.250", "KWD", 1250),
          AUTHORIZE
              .that("would round fils")
              .of("1.255", "KWD")
              .gives("declined", "code=invalid-amount"),
          AUTHORIZE
              .that("would round ariary")
              .of("5.50", "MGA")
              .gives("declined", "code=invalid-amount"),
          AUTHORIZE
              .that("is in shillings of doubtful unit")
              .of("5000", "UGX")
              .gives("declined", "code=invalid-amount"),
          REFUND
              .that("would round fils")
              .of("1.255", "KWD")
              .gives("declined", "code=invalid-amount"));

  private static final String TAKEN =
      intent("succeeded", ",'amount_capturable':0,'amount_received':12000");
  private static final String CANCELED =
      intent("canceled", ",'amount_capturable':0,'amount_received':0");
  private static final String LAPSED = intent("canceled", ",'cancellation_reason':'automatic'");
  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE
              .that("takes a part")
              .call(TAKE, 200, TAKEN)
              .header("Idempotency-Key", Case.OPERATION + "-" + Case.NOW.toEpochMilli())
              .sends("{'amount_to_capture':'12000'}")
              .gives("approved", "amount=120.00 BRL"),
          CAPTURE
              .that("was done before")
              .call(TAKE, 400, WRONG_STATE)
              .call(READ, 200, TAKEN)
              .gives("unknown"),
          CAPTURE
              .that("takes the whole")
              .of("157.00", "BRL")
              .call(TAKE, 200, TAKEN.replace("12000", "15700"))
              .sends("{'amount_to_capture':'15700'}")
              .gives("approved", "amount=157.00 BRL"),
          CAPTURE
              .that("meets an expired hold")
              .call(TAKE, 400, WRONG_STATE)
              .call(READ, 200, LAPSED)
              .gives("declined", "code=expired"),
          CANCEL
              .that("releases the hold")
              .call(VOID, 200, intent("canceled", ""))
              .gives("approved"),
          CANCEL
              .that("was done before")
              .call(VOID, 400, WRONG_STATE)
              .call(READ, 200, CANCELED)
              .gives("declined", "code=cancelled"),
          CANCEL
              .that("comes after the capture")
              .call(VOID, 400, WRONG_STATE)
              .call(READ, 200, TAKEN)
              .gives("declined"),
          REFUND
              .that("is done")
              .call(GIVE_BACK, 200, refund("succeeded"))
              .header("Idempotency-Key", Case.OPERATION)
              .sends(
                  "{'payment_intent':'pi_1','amount':'5000','metadata':{'reference':'"
                      + Case.OPERATION
                      + "'}}")
              .gives("approved", "id=re_1"),
          REFUND
              .that("waits for funds")
              .call(GIVE_BACK, 200, refund("pending"))
              .gives("pending", "id=re_1"),
          REFUND
              .that("was done before")
              .call(GIVE_BACK, 400, error("invalid_request_error", "charge_already_refunded"))
              .gives("declined", "code=charge_already_refunded"),
          REFUND
              .that("meets a dispute")
              .call(GIVE_BACK, 400, error("invalid_request_error", "charge_disputed"))
              .gives("declined", "code=charge_disputed"));

  private static final String EMPTY = list(false, "");
  private static final String OTHERS = list(true, "{'id':'pi_9','metadata':{}}");
  private static final List<Case> LOOK_UPS =
      List.of(
          FIND_PAYMENT
              .that("rereads a search hit")
              .unnamed()
              .call(SEARCH, 200, list(false, intent("processing", "")))
              .call(READ, 200, HELD)
              .gives("approved", "id=pi_1"),
          FIND_PAYMENT
              .that("scans the list while search lags")
              .unnamed()
              .call(SEARCH, 200, EMPTY)
              .call(WINDOW, 200, OTHERS)
              .call(WINDOW + "&starting_after=pi_9", 200, list(false, HELD))
              .call(READ, 200, HELD)
              .gives("approved"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call(SEARCH, 200, EMPTY)
              .call(WINDOW, 200, EMPTY)
              .gives("absent"),
          FIND_PAYMENT
              .that("cannot scan")
              .unnamed()
              .call(SEARCH, 200, EMPTY)
              .call(WINDOW, 500, "")
              .gives("unknown"),
          FIND_PAYMENT
              .that("passes over the attempt it knows")
              .unnamed()
              .claimed("pi_1")
              .call(SEARCH, 200, list(false, HELD))
              .call(WINDOW, 200, list(false, HELD))
              .gives("absent"),
          FIND_PAYMENT
              .that("finds a failed challenge")
              .call(
                  READ,
                  200,
                  intent(
                      "requires_payment_method",
                      ",'last_payment_error':{'code':'payment_intent_authentication_failure'}"))
              .gives("declined", "code=payment_intent_authentication_failure"),
          FIND_PAYMENT
              .that("finds no attempt yet")
              .call(READ, 200, intent("requires_payment_method", ""))
              .gives("unknown"),
          FIND_CAPTURE.that("finds only the hold").call(READ, 200, HELD).gives("absent"),
          FIND_CAPTURE
              .that("finds it")
              .call(READ, 200, TAKEN)
              .call(REFUNDS, 200, list(false, unasked("re_0", 3700)))
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE
              .that("finds it reversed")
              .call(READ, 200, TAKEN)
              .call(REFUNDS, 200, list(false, unasked("re_2", 12000) + "," + unasked("re_0", 3700)))
              .gives("declined", "code=reversed"),
          TOTALS
              .that("read every page, and leave out the released part of the hold")
              .call(READ, 200, TAKEN)
              .call(REFUNDS, 200, list(true, unasked("re_2", 3700) + "," + refund("pending")))
              .call(REFUNDS + "&starting_after=re_1", 200, list(false, unasked("re_0", 3700)))
              .gives(
                  "totals",
                  "held=0.00",
                  "captured=120.00",
                  "refunded=87.00",
                  "refunds={re_1=50.00 BRL, re_2=37.00 BRL}"),
          TOTALS
              .that("leave out a failed refund")
              .call(READ, 200, TAKEN)
              .call(REFUNDS, 200, list(false, refund("failed")))
              .gives("totals", "refunded=0.00"),
          TOTALS
              .that("show a hold")
              .call(READ, 200, HELD)
              .gives("totals", "held=157.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("never take a cancelled hold for a refund")
              .call(READ, 200, CANCELED)
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("await a capture")
              .call(READ, 200, CANCELED.replace("canceled", "processing"))
              .gives("unknown"),
          TOTALS
              .that("cannot list the refunds")
              .call(READ, 200, TAKEN)
              .call(REFUNDS, 500, "")
              .gives("unknown"),
          FIND_CANCEL.that("finds it").call(READ, 200, intent("canceled", "")).gives("approved"),
          FIND_REFUND
              .that("finds it by reference")
              .call(REFUNDS, 200, list(false, refund("succeeded")))
              .gives("approved", "id=re_1"),
          FIND_REFUND
              .that("never takes another's")
              .call(REFUNDS, 200, list(false, refund("succeeded").replace(Case.OPERATION, "OTHER")))
              .gives("absent"),
          PROBE
              .that("is answered")
              .call("GET /v1/payment_intents?limit=1", 200, EMPTY)
              .gives("approved"));

  private StripeFixtures() {}

  static Fixtures get() {
    return new Fixtures(
        Map.of("accountId", "acct_1", "secretKey", "sk_test_madeup", "webhookSecret", SECRET),
        new PaymentMethod("Visa"),
        Receipt.of("pi_1"),
        Stream.of(INTENTS, CURRENCIES, OPERATIONS, LOOK_UPS).flatMap(List::stream).toList());
  }

  private static Case charged(String amount, String currency, int units) {
    return AUTHORIZE
        .that("is in " + currency)
        .of(amount, currency)
        .call(
            CREATE,
            200,
            HELD.replace("15700", "" + units).replace("brl", currency.toLowerCase(Locale.ROOT)))
        .sends("{'amount':'" + units + "'}")
        .gives("approved", "amount=" + amount + " " + currency);
  }

  static String intent(String status, String more) {
    return "{'id':'pi_1','status':'"
        + status
        + "','amount':15700,'currency':'brl','metadata':{'reference':'"
        + Case.REFERENCE
        + "'}"
        + more
        + "}";
  }

  static String refund(String status) {
    return "{'id':'re_1','status':'"
        + status
        + "','amount':5000,'currency':'brl','payment_intent':'pi_1','metadata':{'reference':'"
        + Case.OPERATION
        + "'}}";
  }

  static String unasked(String id, int cents) {
    return "{'id':'"
        + id
        + "','status':'succeeded','amount':"
        + cents
        + ",'currency':'brl','payment_intent':'pi_1','metadata':{}}";
  }

  private static String list(boolean hasMore, String item) {
    return "{'has_more':" + hasMore + ",'data':[" + item + "]}";
  }

  private static String error(String type, String code) {
    return "{'error':{'type':'" + type + "','code':'" + code + "','message':'Some words.'}}";
  }
}

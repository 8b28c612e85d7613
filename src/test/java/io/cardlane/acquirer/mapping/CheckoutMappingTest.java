package io.cardlane.acquirer.mapping;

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

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.List;
import java.util.Map;

class CheckoutMappingTest extends AdapterContract {
  private static final String CREATE = "POST /payments";
  private static final String SEARCH = "GET /payments?reference=";
  private static final String READ = "GET /payments/pay_1";
  private static final String ACTIONS = READ + "/actions";
  private static final String ACCEPTED = "{'action_id':'act_2'}";
  private static final String DECLINED =
      "{'id':'pay_1','approved':false,'status':'Declined','response_code':'20051'}";

  private static final List<Case> CASES =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .call(CREATE, 201, held(15700))
              .header("Authorization", "Bearer bearer-1")
              .header("Cko-Idempotency-Key", Case.REFERENCE)
              .sends(
                  "{'source':{'type':'card','number':'"
                      + Case.CARD_NUMBER
                      + "','cvv':'123','expiry_month':3,'expiry_year':2031},'amount':15700,'currency':'BRL','capture':false,'processing_channel_id':'pc_1'}")
              .omits("/amount_allocations")
              .gives(
                  "approved",
                  "id=pay_1",
                  "authorizationCode=731904",
                  "amount=157.00 BRL",
                  "uncaptured"),
          AUTHORIZE
              .that("is in yen")
              .of("1990", "JPY")
              .call(CREATE, 201, held(1990))
              .sends("{'amount':1990,'currency':'JPY'}")
              .gives("approved", "amount=1990 JPY"),
          AUTHORIZE
              .that("is in dinars")
              .of("1.990", "KWD")
              .call(CREATE, 201, held(1990))
              .sends("{'amount':1990,'currency':'KWD'}")
              .gives("approved", "amount=1.990 KWD"),
          AUTHORIZE
              .that("checks a card with no hold")
              .asCardCheck()
              .call(CREATE, 201, held(0))
              .sends("{'amount':0}")
              .gives("approved", "amount=0.00 BRL"),
          AUTHORIZE
              .that("is declined with a 201")
              .call(CREATE, 201, DECLINED)
              .gives("declined", "code=20051"),
          AUTHORIZE
              .that("is challenged")
              .call(
                  CREATE,
                  202,
                  "{'id':'pay_1','status':'Pending','_links':{'redirect':{'href':'https://acs.example/1'}}}")
              .gives("pending", "redirect=https://acs.example/1"),
          AUTHORIZE.that("meets its own running twin").call(CREATE, 429, "").gives("unknown"),
          AUTHORIZE
              .that("is stopped by the proxy")
              .call(CREATE, 403, "")
              .gives("not-sent", "POLICY"),
          CAPTURE
              .that("is only accepted")
              .call("POST /payments/pay_1/captures", 202, ACCEPTED)
              .header("Cko-Idempotency-Key", Case.OPERATION)
              .sends("{'amount':12000,'reference':'" + Case.OPERATION + "'}")
              .gives("pending", "id=act_2"),
          CAPTURE
              .that("meets the wrong state")
              .call("POST /payments/pay_1/captures", 403, "")
              .gives("unknown"),
          CANCEL
              .that("is only accepted")
              .call("POST /payments/pay_1/voids", 202, ACCEPTED)
              .gives("pending"),
          REFUND
              .that("is only accepted")
              .call("POST /payments/pay_1/refunds", 202, ACCEPTED)
              .sends("{'amount':5000}")
              .gives("pending", "id=act_2"),
          REFUND
              .that("asks for too much")
              .call("POST /payments/pay_1/refunds", 422, "{'error_codes':['amount_invalid']}")
              .gives("declined", "code=amount_invalid"),
          FIND_PAYMENT
              .that("searches by reference")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, "{'total_count':1,'data':[" + held(15700) + "]}")
              .gives("approved", "id=pay_1", "uncaptured"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, "{'total_count':0,'data':[]}")
              .gives("absent"),
          FIND_PAYMENT.that("reads a decline").call(READ, 200, DECLINED).gives("declined"),
          FIND_PAYMENT
              .that("reads a void")
              .call(READ, 200, "{'id':'pay_1','approved':true,'status':'Voided'}")
              .gives("declined", "code=cancelled"),
          FIND_CAPTURE
              .that("is done")
              .call(ACTIONS, 200, action(12000, true))
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE
              .that("is refused after all")
              .pendingAs("act_2")
              .call(ACTIONS, 200, action(12000, false))
              .gives("declined"),
          FIND_CAPTURE
              .that("is not listed yet")
              .pendingAs("act_2")
              .call(ACTIONS, 200, "[]")
              .gives("unknown"),
          FIND_CANCEL.that("is done").call(ACTIONS, 200, action(15700, true)).gives("approved"),
          FIND_REFUND
              .that("is done")
              .call(ACTIONS, 200, action(5000, true))
              .gives("approved", "id=act_2", "amount=50.00 BRL"),
          FIND_REFUND.that("never arrived").call(ACTIONS, 200, "[]").gives("absent"),
          TOTALS
              .that("are its balances")
              .call(
                  READ,
                  200,
                  "{'id':'pay_1','balances':{'total_captured':12000,'total_refunded':5000,'available_to_capture':0}}")
              .gives("totals", "held=0.00", "captured=120.00", "refunded=50.00"),
          TOTALS.that("of an unknown id").call(READ, 404, "").gives("unknown"),
          PROBE
              .that("is let in")
              .call(SEARCH + "CARDLANEPROBE", 200, "{'total_count':0,'data':[]}")
              .gives("approved"));

  @Override
  protected AdapterType type() {
    return MappingType.parse("checkout.yaml", MappingType.shipped("checkout"));
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of(
            "clientId",
            "ack_1",
            "clientSecret",
            "s3cret",
            "channel",
            "pc_1",
            "webhookKey",
            "hook-key"),
        new PaymentMethod("Visa"),
        Receipt.of("pay_1"),
        CASES);
  }

  private static String held(int amount) {
    return "{'id':'pay_1','reference':'%s','amount':%d,'approved':true,'status':'Authorized','auth_code':'731904','balances':{'total_captured':0}}"
        .formatted(Case.REFERENCE, amount);
  }

  private static String action(int amount, boolean approved) {
    return "[{'id':'act_2','amount':%d,'approved':%b,'reference':'%s'}]"
        .formatted(amount, approved, Case.OPERATION);
  }
}

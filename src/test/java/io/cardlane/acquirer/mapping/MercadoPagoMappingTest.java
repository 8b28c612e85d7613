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

class MercadoPagoMappingTest extends AdapterContract {
  private static final String TOKENS = "POST /v1/card_tokens";
  private static final String CREATE = "POST /v1/payments";
  private static final String SEARCH =
      "GET /v1/payments/search?sort=date_created&criteria=desc&external_reference=";
  private static final String READ = "GET /v1/payments/41000000001";
  private static final String PUT = "PUT /v1/payments/41000000001";
  private static final String GIVE_BACK = "POST /v1/payments/41000000001/refunds";
  private static final String REFUNDED = "{'id':7001,'amount':50,'status':'approved'}";
  private static final String HELD = payment("authorized", "157", ",'authorization_code':'204817'");
  private static final String TAKEN = payment("approved", "120", "");
  private static final String REJECTED =
      payment("rejected", "157", ",'status_detail':'cc_rejected_other_reason'");
  private static final String CANCELLED = payment("cancelled", "157", "");
  private static final String LINE = "23791234059000000000101000123404110000000010000";

  private static final List<Case> CASES =
      List.of(
          byCard("places a hold")
              .call(CREATE, 201, HELD)
              .header("Authorization", "Bearer TEST-token")
              .header("X-Idempotency-Key", Case.REFERENCE)
              .sends(
                  "{'token':'9f1c','payment_method_id':'visa','capture':false,'transaction_amount':157.00,'external_reference':'"
                      + Case.REFERENCE
                      + "','payer':{'identification':{'type':'CPF','number':'12345678909'}}}")
              .gives(
                  "approved",
                  "id=41000000001",
                  "authorizationCode=204817",
                  "amount=157.00 BRL",
                  "uncaptured"),
          byCard("has instalments")
              .in(3)
              .call(CREATE, 201, HELD)
              .sends("{'installments':3}")
              .gives("approved"),
          byCard("is declined with a 201")
              .call(CREATE, 201, REJECTED)
              .gives("declined", "code=cc_rejected_other_reason"),
          byCard("is in review")
              .call(CREATE, 201, payment("in_process", "157", ""))
              .gives("pending", "id=41000000001"),
          byCard("repeats a request").call(CREATE, 400, cause(2001)).gives("unknown"),
          byCard("is throttled").call(CREATE, 429, "").gives("not-sent", "UNAVAILABLE"),
          AUTHORIZE
              .that("gets no token for a bad number")
              .call(TOKENS, 400, cause(3016))
              .gives("declined", "code=3016"),
          AUTHORIZE
              .that("makes a Pix")
              .by("Pix")
              .call(
                  CREATE,
                  201,
                  payment(
                      "pending",
                      "157",
                      ",'point_of_interaction':{'transaction_data':{'qr_code':'000201pix'}}"))
              .sends(
                  "{'payment_method_id':'pix','date_of_expiration':'2026-01-15T09:30:00.000-03:00'}")
              .gives("pending", "pix=000201pix"),
          AUTHORIZE
              .that("makes an invoice")
              .by("BankInvoice")
              .call(
                  CREATE,
                  201,
                  payment(
                      "pending",
                      "157",
                      ",'transaction_details':{'external_resource_url':'https://invoices.example/1','digitable_line':'"
                          + LINE
                          + "'}"))
              .sends(
                  "{'payment_method_id':'bolbradesco','payer':{'address':{'zip_code':'24020040'}}}")
              .gives("pending", "invoice=https://invoices.example/1", "line=" + LINE),
          CAPTURE
              .that("takes a part")
              .call(PUT, 200, TAKEN)
              .sends("{'capture':true,'transaction_amount':120.00}")
              .gives("approved", "amount=120.00 BRL"),
          CAPTURE.that("meets the wrong state").call(PUT, 400, cause(2018)).gives("unknown"),
          CANCEL
              .that("releases a hold")
              .call(PUT, 200, CANCELLED)
              .sends("{'status':'cancelled'}")
              .gives("approved"),
          REFUND
              .that("returns a part")
              .call(GIVE_BACK, 201, REFUNDED)
              .header("X-Idempotency-Key", Case.OPERATION)
              .sends("{'amount':50.00}")
              .gives("approved", "id=7001", "amount=50.00 BRL"),
          REFUND
              .that("asks for too much")
              .call(GIVE_BACK, 400, cause(2072))
              .gives("declined", "code=2072"),
          FIND_PAYMENT
              .that("searches by reference")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, results(1, HELD))
              .gives("approved", "id=41000000001", "uncaptured"),
          FIND_PAYMENT
              .that("reads on past a decline")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, results(2, REJECTED))
              .call(SEARCH + Case.REFERENCE + "&offset=1", 200, results(2, HELD))
              .gives("approved"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, results(0, ""))
              .gives("absent"),
          FIND_PAYMENT.that("reads a decline").call(READ, 200, REJECTED).gives("declined"),
          FIND_PAYMENT
              .that("reads taken money")
              .call(READ, 200, TAKEN)
              .gives("approved", "captured"),
          FIND_CAPTURE
              .that("is done")
              .call(READ, 200, TAKEN)
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE.that("never arrived").call(READ, 200, HELD).gives("absent"),
          FIND_CAPTURE
              .that("meets a cancelled hold")
              .call(READ, 200, CANCELLED)
              .gives("declined", "code=cancelled"),
          FIND_CANCEL.that("is done").call(READ, 200, CANCELLED).gives("approved"),
          FIND_CANCEL.that("never arrived").call(READ, 200, HELD).gives("absent"),
          FIND_CANCEL.that("comes after the payment").call(READ, 200, TAKEN).gives("declined"),
          FIND_REFUND
              .that("goes by the amount")
              .call(READ + "/refunds", 200, "[" + REFUNDED + "]")
              .gives("approved", "id=7001"),
          FIND_REFUND
              .that("passes over an equal one")
              .claimed("7001")
              .call(READ + "/refunds", 200, "[" + REFUNDED + "]")
              .gives("absent"),
          TOTALS
              .that("list a refund")
              .call(
                  READ,
                  200,
                  payment(
                      "approved",
                      "120",
                      ",'transaction_amount_refunded':50,'refunds':[" + REFUNDED + "]"))
              .gives(
                  "totals",
                  "held=0.00",
                  "captured=120.00",
                  "refunded=50.00",
                  "refunds={7001=50.00 BRL}"),
          TOTALS
              .that("show a hold")
              .call(READ, 200, HELD)
              .gives("totals", "held=157.00", "captured=0.00"),
          TOTALS.that("of an unknown id").call(READ, 404, cause(2000)).gives("unknown"),
          PROBE
              .that("is let in")
              .call(SEARCH + "CARDLANEPROBE", 200, results(0, ""))
              .gives("approved"));

  @Override
  protected AdapterType type() {
    return MappingType.parse("mercadopago.yaml", MappingType.shipped("mercadopago"));
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of("userId", "20001", "accessToken", "TEST-token", "webhookSecret", "hook-key"),
        new PaymentMethod("Visa"),
        Receipt.of("41000000001"),
        CASES);
  }

  private static Case byCard(String name) {
    return AUTHORIZE.that(name).after(TOKENS, 201, "{'id':'9f1c','status':'active'}");
  }

  private static String payment(String status, String amount, String more) {
    return "{'id':41000000001,'status':'%s','external_reference':'%s','transaction_amount':%s%s}"
        .formatted(status, Case.REFERENCE, amount, more);
  }

  private static String results(int total, String page) {
    return "{'paging':{'total':" + total + "},'results':[" + page + "]}";
  }

  private static String cause(int code) {
    return "{'error':'bad_request','cause':[{'code':" + code + "}]}";
  }
}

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

class PagarmeMappingTest extends AdapterContract {
  private static final String CREATE = "POST /orders";
  private static final String SEARCH = "GET /charges?code=";
  private static final String READ = "GET /charges/ch_1";
  private static final String DELETE = "DELETE /charges/ch_1";
  private static final String LIST = READ + "/transactions?size=100";
  private static final String INVALID =
      "{'message':'The request is invalid.','errors':{'amount':['wrong']}}";
  private static final String REFUND_MADE =
      "'id':'tran_3','status':'partial_refunded','amount':5000";
  private static final String HELD =
      charge(
          "pending",
          "",
          "'status':'authorized_pending_capture','acquirer_auth_code':'204817','acquirer_nsu':'55'");
  private static final String FAILED =
      charge("failed", "", "'status':'not_authorized','acquirer_return_code':'1000'");
  private static final String TAKEN =
      charge("paid", "'paid_amount':12000,", "'id':'tran_2','status':'partial_capture'");
  private static final String VOIDED =
      charge("canceled", "'canceled_amount':15700,", "'status':'voided'");
  private static final String REFUNDED =
      charge("paid", "'paid_amount':12000,'canceled_amount':5000,", REFUND_MADE);
  private static final String LINE = "23791234059000000000101000123404110000000010000";

  private static final List<Case> CASES =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .call(CREATE, 200, order(HELD))
              .header("Authorization", "Basic c2tfdGVzdF8xOg==")
              .header("Idempotency-Key", Case.REFERENCE)
              .sends(
                  "{'code':'"
                      + Case.REFERENCE
                      + "','items':[{'amount':15700,'quantity':1}],'customer':{'document':'12345678909','phones':{'mobile_phone':{'area_code':'21','number':'999990000'}}},'payments':[{'credit_card':{'operation_type':'auth_only','card':{'number':'"
                      + Case.CARD_NUMBER
                      + "','exp_month':3,'exp_year':2031,'cvv':'123'}}}]}")
              .omits("/payments/0/split")
              .gives(
                  "approved",
                  "id=ch_1",
                  "authorizationCode=204817",
                  "nsu=55",
                  "amount=157.00 BRL",
                  "uncaptured"),
          AUTHORIZE
              .that("has instalments")
              .in(3)
              .call(CREATE, 200, order(HELD))
              .sends("{'payments':[{'credit_card':{'installments':3}}]}")
              .gives("approved"),
          AUTHORIZE
              .that("is declined with a 200")
              .call(CREATE, 200, order(FAILED))
              .gives("declined", "code=1000"),
          AUTHORIZE.that("is invalid").call(CREATE, 422, INVALID).gives("declined"),
          AUTHORIZE
              .that("fails midway")
              .call(CREATE, 412, "{'message':'Failed.'}")
              .gives("unknown"),
          AUTHORIZE.that("is throttled").call(CREATE, 429, "").gives("not-sent", "UNAVAILABLE"),
          AUTHORIZE
              .that("makes a Pix")
              .by("Pix")
              .call(
                  CREATE,
                  200,
                  order(charge("pending", "", "'status':'waiting_payment','qr_code':'000201pix'")))
              .sends("{'payments':[{'payment_method':'pix','pix':{'expires_in':1800}}]}")
              .gives("pending", "pix=000201pix"),
          AUTHORIZE
              .that("makes an invoice")
              .by("BankInvoice")
              .call(
                  CREATE,
                  200,
                  order(
                      charge(
                          "pending",
                          "",
                          "'status':'generated','url':'https://invoices.example/1','line':'"
                              + LINE
                              + "'")))
              .sends(
                  "{'payments':[{'payment_method':'boleto','boleto':{'due_at':'2026-01-15T12:30:00Z'}}]}")
              .gives("pending", "invoice=https://invoices.example/1", "line=" + LINE),
          CAPTURE
              .that("takes a part")
              .call("POST /charges/ch_1/capture", 200, TAKEN)
              .sends("{'amount':12000}")
              .gives("approved", "amount=120.00 BRL"),
          CANCEL.that("releases a hold").call(DELETE, 200, VOIDED).gives("approved"),
          CANCEL.that("would refund a paid charge").afterRefunds("10.00").gives("declined"),
          REFUND
              .that("returns a part")
              .call(DELETE, 200, REFUNDED)
              .sends("{'amount':5000}")
              .gives("approved", "id=tran_3", "amount=50.00 BRL"),
          REFUND.that("asks for too much").call(DELETE, 422, INVALID).gives("declined"),
          REFUND
              .that("meets the wrong state")
              .call(DELETE, 412, "{'message':'No.'}")
              .gives("unknown"),
          FIND_PAYMENT
              .that("searches by reference")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, page(1, HELD))
              .gives("approved", "id=ch_1", "uncaptured"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call(SEARCH + Case.REFERENCE, 200, page(0, ""))
              .gives("absent"),
          FIND_PAYMENT
              .that("reads a decline")
              .call(READ, 200, FAILED)
              .gives("declined", "code=1000"),
          FIND_CAPTURE
              .that("is done")
              .call(READ, 200, TAKEN)
              .gives("approved", "amount=120.00 BRL"),
          FIND_CAPTURE.that("never arrived").call(READ, 200, HELD).gives("absent"),
          FIND_CAPTURE
              .that("meets a voided hold")
              .call(READ, 200, VOIDED)
              .gives("declined", "code=cancelled"),
          FIND_CANCEL.that("is done").call(READ, 200, VOIDED).gives("approved"),
          FIND_CANCEL.that("never arrived").call(READ, 200, HELD).gives("absent"),
          FIND_REFUND
              .that("goes by the amount")
              .call(LIST, 200, page(1, "{" + REFUND_MADE + "}"))
              .gives("approved", "id=tran_3"),
          FIND_REFUND
              .that("takes neither an equal refund nor an equal capture")
              .claimed("tran_3")
              .call(LIST, 200, page(2, "{" + REFUND_MADE + "}"))
              .call(
                  LIST + "&page=2",
                  200,
                  page(2, "{'id':'tran_2','status':'partial_capture','amount':5000}"))
              .gives("absent"),
          TOTALS
              .that("show a refund")
              .call(READ, 200, REFUNDED)
              .gives("totals", "held=0.00", "captured=120.00", "refunded=50.00"),
          TOTALS
              .that("never take a voided hold for a refund")
              .call(READ, 200, VOIDED)
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("of an unknown id")
              .call(READ, 404, "{'message':'Charge not found.'}")
              .gives("unknown"),
          PROBE
              .that("is let in")
              .call(SEARCH + "CARDLANEPROBE", 200, page(0, ""))
              .gives("approved"));

  @Override
  protected AdapterType type() {
    return MappingType.parse("pagarme.yaml", MappingType.shipped("pagarme"));
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of(
            "accountId",
            "acc_1",
            "secretKey",
            "sk_test_1",
            "webhookBasic",
            "Basic aG9va3M6cGFzcw=="),
        new PaymentMethod("Visa"),
        Receipt.of("ch_1"),
        CASES);
  }

  private static String charge(String status, String totals, String transaction) {
    return "{'id':'ch_1','code':'%s','amount':15700,'status':'%s',%s'last_transaction':{%s}}"
        .formatted(Case.REFERENCE, status, totals, transaction);
  }

  private static String order(String charge) {
    return "{'id':'or_1','charges':[" + charge + "]}";
  }

  private static String page(int total, String items) {
    return "{'data':[" + items + "],'paging':{'total':" + total + "}}";
  }
}

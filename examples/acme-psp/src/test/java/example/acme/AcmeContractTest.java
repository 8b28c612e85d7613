package example.acme;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.CANCEL;
import static io.cardlane.acquirer.contract.Step.CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_CANCEL;
import static io.cardlane.acquirer.contract.Step.FIND_PAYMENT;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.contract.Step.PROBE;
import static io.cardlane.acquirer.contract.Step.REFUND;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.List;
import java.util.Map;

/** From these cases, Cardlane's suite derives its tests of lost, garbled and hostile replies. */
class AcmeContractTest extends AdapterContract {
  private static final String OK = "{'id':'a-1','state':'ok'}";
  private static final String REFUSED = "{'id':'a-1','state':'refused'}";
  private static final String NEVER_SEEN = "{'state':'never-seen'}";
  private static final String CHARGE = "POST /charges";
  private static final String OPERATE = "POST /operations";
  private static final String FIND_CHARGE = "GET /requests?reference=" + Case.REFERENCE;
  private static final String FIND_OPERATION = "GET /requests?reference=" + Case.OPERATION;

  @Override
  protected AdapterType type() {
    return new AcmeType();
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of("account", "store", "key", "secret"),
        new PaymentMethod("Visa"),
        Receipt.of("a-1"),
        List.of(
            AUTHORIZE
                .that("holds")
                .call(CHARGE, 201, OK)
                .sends("{'cents':15700}")
                .gives("approved"),
            AUTHORIZE.that("is refused").call(CHARGE, 402, REFUSED).gives("declined"),
            AUTHORIZE.that("breaks").call(CHARGE, 500, "{}").gives("unknown"),
            AUTHORIZE.that("is throttled").call(CHARGE, 429, "{}").gives("not-sent"),
            CAPTURE.that("works").call(OPERATE, 201, OK).gives("approved"),
            CANCEL.that("works").call(OPERATE, 201, OK).gives("approved"),
            REFUND
                .that("works")
                .call(OPERATE, 201, OK)
                .sends("{'kind':'refund'}")
                .gives("approved"),
            REFUND.that("is refused").call(OPERATE, 402, REFUSED).gives("declined"),
            FIND_PAYMENT.that("finds a hold").call(FIND_CHARGE, 200, OK).gives("approved"),
            FIND_PAYMENT.that("finds a refusal").call(FIND_CHARGE, 200, REFUSED).gives("declined"),
            FIND_PAYMENT.that("finds none").call(FIND_CHARGE, 404, NEVER_SEEN).gives("absent"),
            FIND_CANCEL.that("finds it").call(FIND_OPERATION, 200, OK).gives("approved"),
            FIND_REFUND.that("finds it").call(FIND_OPERATION, 200, OK).gives("approved"),
            FIND_REFUND.that("finds none").call(FIND_OPERATION, 404, NEVER_SEEN).gives("absent"),
            PROBE.that("passes").call("GET /account", 200, OK).gives("approved")));
  }
}

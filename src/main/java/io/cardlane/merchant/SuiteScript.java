package io.cardlane.merchant;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.merchant.TestSuite.Scenario;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The answers that the homologation suite expects, as an adapter that never describes a call. */
final class SuiteScript implements Adapter {
  /** Long enough for a repeated Create to see "undefined", and well inside the suite's 15 s. */
  private static final Duration PENDING_FOR = Duration.ofSeconds(3);

  // Of the right length, and payable at no bank.
  private static final String INVOICE_LINE = "0".repeat(47);
  private static final String INVOICE_BARS = "0".repeat(44);
  private static final String PIX_CODE = "TEST SUITE: NOT A PAYABLE PIX CODE";

  private static final Capabilities CAPABILITIES =
      new Capabilities(
          List.of(),
          Set.of(),
          Integer.MAX_VALUE,
          Duration.ZERO,
          Set.of(
              Trait.PROVES_ABSENCE,
              Trait.IDEMPOTENT_OPERATIONS,
              Trait.MULTIPLE_CAPTURES,
              Trait.REFUNDS,
              Trait.INVOICE_REFUNDS,
              Trait.SPLIT_ON_AUTHORIZE,
              Trait.SPLIT_ON_CAPTURE));

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of();
  }

  @Override
  public List<Credentials.Field> credentials() {
    return List.of();
  }

  @Override
  public Exchange authorize(Caller caller, Authorization authorization) {
    String chosen = authorization.extras().settings().get(TestSuite.SCENARIO);
    Scenario scenario = chosen == null ? Scenario.APPROVED_LATER : Scenario.valueOf(chosen);
    Receipt receipt =
        receipt(authorization.reference()).withNote(TestSuite.SCENARIO, scenario.name());
    return Exchange.done(
        switch (scenario) {
          case APPROVED, DENIED -> result(scenario, receipt, authorization.method());
          case APPROVED_LATER, DENIED_LATER ->
              new Outcome.Pending(receipt, chosen == null ? action(authorization) : null);
        });
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return Exchange.done(new Outcome.Approved(receipt(operation.reference())));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    String scenario = charge.receipt().notes().get(TestSuite.SCENARIO);
    if (scenario == null) {
      return Exchange.done(new Outcome.Absent());
    }
    if (caller.now().isBefore(charge.sentAt().plus(PENDING_FOR))) {
      return Exchange.done(new Outcome.Pending(charge.receipt(), null));
    }
    return Exchange.done(result(Scenario.valueOf(scenario), charge.receipt(), charge.method()));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return perform(caller, operation);
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.done(new Outcome.Approved(Receipt.NONE));
  }

  private static Outcome result(Scenario scenario, Receipt receipt, PaymentMethod method) {
    boolean paid = method.equals(PaymentMethod.PIX) || method.equals(PaymentMethod.INVOICE);
    return switch (scenario) {
      case APPROVED, APPROVED_LATER -> new Outcome.Approved(receipt, null, paid);
      case DENIED, DENIED_LATER ->
          new Outcome.Declined("test-denied", "The test card is denied", receipt, false);
    };
  }

  private static ShopperAction action(Authorization authorization) {
    return switch (authorization.method().kind()) {
      case PIX -> new ShopperAction.Pix(PIX_CODE);
      case INVOICE ->
          new ShopperAction.Invoice(authorization.returnUrl(), INVOICE_LINE, INVOICE_BARS);
      default -> new ShopperAction.Redirect(authorization.returnUrl());
    };
  }

  private static Receipt receipt(String reference) {
    return new Receipt("TEST-" + reference, "TEST-" + reference, reference, Map.of());
  }
}

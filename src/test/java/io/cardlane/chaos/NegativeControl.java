package io.cardlane.chaos;

import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.Random;

/**
 * Payments that the wire spoils where the connector cannot see it. The count must find each one, or
 * its zero for the others would mean nothing.
 */
enum NegativeControl {
  RESENT_AUTHORIZATION(CallKind.PROXY, Fault.repeat()),
  RESENT_REFUND(CallKind.REFUND, Fault.repeat()),
  DROPPED_CAPTURE(
      CallKind.CAPTURE,
      Fault.answer(
          Fault.When.BEFORE, WireResponse.of(200, WireResponse.object().put("returnCode", "00"))));

  private static final long AMOUNT = 10_000;

  private final CallKind call;
  private final Fault fault;

  NegativeControl(CallKind call, Fault fault) {
    this.call = call;
    this.fault = fault;
  }

  GatewayPayment play(Sandbox sandbox, Cluster cluster) {
    GatewayPayment payment =
        new GatewayPayment(
            sandbox, cluster, new Random(ordinal()), Mode.TOTAL, TestCard.VISA, AMOUNT);
    sandbox.faults().always(payment.id(), call, fault);
    payment.play(
        () -> {
          payment.createOnce();
          payment.awaitFinalStatus();
          payment.settle(AMOUNT);
          if (call == CallKind.REFUND) {
            payment.refund(AMOUNT / 4);
          }
        });
    return payment;
  }
}

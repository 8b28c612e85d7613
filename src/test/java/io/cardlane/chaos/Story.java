package io.cardlane.chaos;

import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** What a shopper and a merchant do with one order, drawn from a seed. */
final class Story implements Runnable {
  final GatewayPayment payment;
  private final Random random;

  Story(Sandbox sandbox, Cluster cluster, long seed) {
    random = new Random(seed);
    Mode mode = Mode.values()[random.nextInt(Mode.values().length)];
    TestCard card =
        random.nextInt(4) == 0 ? null : random.nextInt(10) == 0 ? TestCard.DECLINED : TestCard.VISA;
    // Even, so that it has two equal halves.
    long amount = 2L * (500 + random.nextInt(45_000));
    payment = new GatewayPayment(sandbox, cluster, random, mode, card, amount);
  }

  @Override
  public void run() {
    payment.play(
        payment.chance(8) ? this::cancelDuringCreate : payment.pix ? this::pix : this::card);
  }

  private void cancelDuringCreate() {
    together(
        payment::createOnce,
        () -> {
          LockSupport.parkNanos(Duration.ofMillis(random.nextInt(40)).toNanos());
          payment.cancel();
        });
  }

  private void card() {
    if (payment.chance(15)) {
      together(payment::createOnce, payment::createOnce);
    } else {
      payment.createOnce();
    }
    if (!payment.hasFinalStatus() && payment.chance(15)) {
      payment.cancel();
      return;
    }
    payment.awaitFinalStatus();
    if (payment.told.isDenied() || payment.chance(95)) {
      finish();
    }
  }

  private void pix() {
    while (!payment.createOnce().json().hasNonNull("paymentAppData") && !payment.hasFinalStatus()) {
      payment.backOff("a Pix code");
    }
    if (payment.hasFinalStatus() || payment.chance(15)) {
      payment.cancel();
    } else if (payment.chance(10)) {
      together(payment::payPix, payment::cancel);
    } else {
      payment.payPix();
      payment.awaitFinalStatus();
      finish();
    }
  }

  private void finish() {
    if (payment.told.isDenied() || payment.chance(12)) {
      payment.cancel();
      return;
    }
    if (payment.chance(payment.mode == Mode.PARTIAL ? 70 : 25)) {
      inTwoParts(payment.amount / (payment.chance(50) ? 2 : 5));
    } else {
      payment.settle(payment.amount);
    }
    if (payment.told.settled() > 0 && payment.chance(40)) {
      refunds(payment.told.settled());
    }
  }

  private void inTwoParts(long first) {
    long rest = payment.amount - first;
    switch (payment.mode) {
      case PARTIAL -> {
        settleOrCancel(first);
        settleOrCancel(rest);
      }
      // The merchant cancelled the first part, and the Gateway never passes that on.
      case HOLD -> payment.settle(rest);
      // The order was reduced, before or after its settle.
      case TOTAL -> {
        if (payment.chance(50)) {
          payment.cancel(first);
          payment.settle(rest);
        } else {
          payment.settle(rest);
          payment.cancel(first);
        }
      }
    }
  }

  private void settleOrCancel(long part) {
    if (payment.chance(65)) {
      payment.settle(part);
    } else {
      payment.cancel(part);
    }
  }

  /** A third is small enough that the acquirer would pay a doubled refund. */
  private void refunds(long settled) {
    long first = settled / 3;
    long second = payment.chance(65) ? first : settled - first;
    if (payment.chance(25)) {
      together(() -> payment.refund(first), () -> payment.refund(second));
    } else {
      payment.refund(first);
      if (payment.chance(50)) {
        payment.refund(second);
      }
    }
  }

  private static void together(Runnable one, Runnable other) {
    CompletableFuture<Void> beside =
        CompletableFuture.runAsync(one, task -> new Thread(task).start());
    try {
      other.run();
    } finally {
      beside.join();
    }
  }
}

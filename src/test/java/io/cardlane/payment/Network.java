package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import reactor.test.scheduler.VirtualTimeScheduler;

/** Virtual time, and every message in transit. A test decides which moves next, and its fate. */
final class Network {
  enum Fate {
    DELIVERED,
    REFUSED,
    LOST
  }

  /**
   * @param owner the node whose death drops it, or null if it is out on the wire
   */
  private record Message(Object owner, Consumer<Fate> arrive) {}

  static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  /** Time that has passed on the clock alone, in which no timer ran. */
  Duration skipped = Duration.ZERO;

  final VirtualTimeScheduler time = VirtualTimeScheduler.create();
  final Clock clock =
      new Clock() {
        @Override
        public Instant instant() {
          return START.plus(skipped).plusMillis(time.now(TimeUnit.MILLISECONDS));
        }

        @Override
        public ZoneId getZone() {
          return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
          return this;
        }
      };

  private final List<Message> inTransit = new ArrayList<>();

  void post(Object owner, Consumer<Fate> arrive) {
    inTransit.add(new Message(owner, arrive));
  }

  void step(int pick, Fate fate) {
    if (!inTransit.isEmpty()) {
      inTransit.remove(pick % inTransit.size()).arrive().accept(fate);
    }
  }

  void deliverAll() {
    for (int steps = 0; !inTransit.isEmpty(); steps++) {
      assertThat(steps).as("messages without time passing").isLessThan(10_000);
      step(0, Fate.DELIVERED);
    }
  }

  /** Lets time pass on a healthy network. */
  void run(Duration length) {
    Duration tick = Duration.ofMillis(Math.max(200, length.toMillis() / 200));
    deliverAll();
    for (Duration passed = Duration.ZERO;
        passed.compareTo(length) < 0;
        passed = passed.plus(tick)) {
      time.advanceTimeBy(tick);
      deliverAll();
    }
  }

  boolean isEmpty() {
    return inTransit.isEmpty();
  }

  void drop(Object owner) {
    inTransit.removeIf(message -> message.owner() == owner);
  }
}

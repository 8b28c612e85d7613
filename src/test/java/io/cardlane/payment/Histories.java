package io.cardlane.payment;

import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import org.slf4j.LoggerFactory;

/** Plays histories on fresh seeds, for {@code bin/histories}. */
public final class Histories {
  private Histories() {}

  /** Takes a count or a time such as {@code 10m}, and perhaps the first seed. */
  public static void main(String[] arguments) {
    ((ch.qos.logback.classic.Logger) LoggerFactory.getLogger("io.cardlane"))
        .setLevel(ch.qos.logback.classic.Level.WARN);
    boolean timed = !arguments[0].matches("\\d+");
    long count = timed ? Long.MAX_VALUE : Long.parseLong(arguments[0]);
    Instant end = timed ? Instant.now().plus(Duration.parse("PT" + arguments[0])) : Instant.MAX;
    long first =
        arguments.length > 1 ? Long.parseLong(arguments[1]) : new Random().nextLong(1L << 62);
    System.out.println("Playing histories from seed " + first);
    long played = 0;
    long withAlerts = 0;
    for (; played < count && Instant.now().isBefore(end); played++) {
      try {
        withAlerts += new History(first + played).play().world.view().concerns().isEmpty() ? 0 : 1;
      } catch (AssertionError failure) {
        System.out.println(failure.getMessage());
        System.out.println("To play it again: bin/histories 1 " + (first + played));
        System.exit(1);
      }
    }
    System.out.printf("%d histories passed; %d ended with an alert open.%n", played, withAlerts);
  }
}

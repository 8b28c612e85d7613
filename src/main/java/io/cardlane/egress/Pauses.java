package io.cardlane.egress;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.base.CharMatcher;
import com.google.common.collect.Comparators;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.netty.handler.codec.DateFormatter;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Holds calls back for as long as a {@code Retry-After} has asked. */
final class Pauses {
  /** One wrong header must not stop a store for a day. */
  private static final Duration LONGEST = Duration.ofMinutes(5);

  private static final int MOST_KEPT = 20_000;

  /**
   * Whose calls wait together.
   *
   * @param credentials whole, so that a stranger who knows only an account's id cannot pause it
   */
  record Key(String name, Lane lane, @Nullable Credentials credentials) {
    static Key of(Account account, Lane lane) {
      return new Key(account.acquirer().name(), lane, account.credentials());
    }

    static Key ofCallbacks(String merchant) {
      return new Key(merchant, Lane.CALLBACK, null);
    }
  }

  private final Clock clock;
  private final Cache<Key, Instant> ends =
      Caffeine.newBuilder().maximumSize(MOST_KEPT).expireAfterWrite(LONGEST).build();

  Pauses(Clock clock) {
    this.clock = clock;
  }

  /** The wait that a reply asks for; zero if none, or if the header cannot be read. */
  static Duration askedBy(Reply reply, Clock clock) {
    String header = reply.status() == 429 || reply.status() == 503 ? retryAfter(reply) : "";
    if (header.isEmpty()) {
      return Duration.ZERO;
    }
    if (CharMatcher.inRange('0', '9').matchesAllOf(header)) {
      return Duration.ofSeconds(
          new BigInteger(header).min(BigInteger.valueOf(LONGEST.toSeconds())).longValue());
    }
    // A date is on the sender's clock, which may not be ours.
    Instant now = reply.header("Date").flatMap(Pauses::date).orElseGet(clock::instant);
    return date(header)
        .filter(now::isBefore)
        .map(end -> Comparators.min(Duration.between(now, end), LONGEST))
        .orElse(Duration.ZERO);
  }

  void take(Key key, Reply reply) {
    Duration wait = askedBy(reply, clock);
    if (!wait.isZero()) {
      ends.asMap().merge(key, clock.instant().plus(wait), Comparators::max);
    }
  }

  Duration left(Key key) {
    Instant end = ends.getIfPresent(key);
    return end == null
        ? Duration.ZERO
        : Comparators.max(Duration.between(clock.instant(), end), Duration.ZERO);
  }

  /**
   * @throws CallFailure if the call must not be made yet
   */
  void requireOver(Key key) {
    if (!left(key).isZero()) {
      String who = key.lane() == Lane.CALLBACK ? "the Gateway" : key.name();
      throw new CallFailure(FailureKind.HELD_BACK, who + " has asked for a pause (Retry-After)");
    }
  }

  private static String retryAfter(Reply reply) {
    return reply.header("Retry-After").orElse("").strip();
  }

  private static Optional<Instant> date(String text) {
    return Optional.ofNullable(DateFormatter.parseHttpDate(text)).map(Date::toInstant);
  }
}

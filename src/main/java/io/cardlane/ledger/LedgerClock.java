package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The time that all nodes share. On PostgreSQL it is the server's, sampled now and then and carried
 * forward by the monotonic timer, so reading it never blocks. On SQLite it is this machine's.
 */
class LedgerClock extends Clock {
  private static final Logger LOG = LoggerFactory.getLogger(LedgerClock.class);
  private static final Duration TOLERANCE = Duration.ofSeconds(5);

  private final Clock local;

  /** The server's time when {@code System.nanoTime()} was zero. */
  private volatile @Nullable Instant origin;

  private boolean warned;

  LedgerClock(Clock local) {
    this.local = local;
  }

  /** One thread at a time may call it. */
  void sample(Session session) throws SQLException {
    if (session.dialect == Dialect.SQLITE) {
      return;
    }
    long asked = System.nanoTime();
    long micros =
        session
            .first(
                "SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint",
                row -> row.getLong(1))
            .orElseThrow();
    Instant server = Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    // The server read its clock at some moment of the round trip. Moving no further than that
    // proves necessary keeps a slow reply from shifting the time.
    Instant earliest = server.minusNanos(System.nanoTime());
    Instant latest = server.minusNanos(asked);
    Instant known = origin;
    if (known == null || known.isBefore(earliest)) {
      origin = earliest;
    } else if (known.isAfter(latest)) {
      origin = latest;
    }
    warnOfSkew();
  }

  @Override
  public Instant instant() {
    Instant known = origin;
    return known == null ? local.instant() : known.plusNanos(System.nanoTime());
  }

  @Override
  public ZoneId getZone() {
    return local.getZone();
  }

  @Override
  public Clock withZone(ZoneId zone) {
    InstantSource source = () -> instant();
    return source.withZone(zone);
  }

  private void warnOfSkew() {
    Duration skew = Duration.between(instant(), local.instant());
    boolean skewed = skew.abs().compareTo(TOLERANCE) > 0;
    if (skewed && !warned) {
      LOG.warn(
          "This machine's clock is {} s {} the database's. Payments go by the database's clock; set the one that is wrong",
          skew.abs().plusMillis(500).toSeconds(),
          skew.isNegative() ? "behind" : "ahead of");
    }
    warned = skewed;
  }
}

package io.cardlane.audit;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.LoggingEventBuilder;
import reactor.core.publisher.Mono;

/** The front of the audit log: it logs refusals, and keeps strangers from filling the disk. */
public final class ThrottledAudit implements Audit {
  static final int FAILURES_PER_MINUTE = 60;

  private static final Logger LOG = LoggerFactory.getLogger(ThrottledAudit.class);

  private final Audit log;
  private final Clock clock;
  private final AtomicLong minute = new AtomicLong();
  private final AtomicLong failures = new AtomicLong();

  public ThrottledAudit(Audit log, Clock clock) {
    this.log = log;
    this.clock = clock;
  }

  @Override
  public Mono<Void> record(AuditEvent event) {
    if (event instanceof AuditEvent.AuthenticationFailed) {
      tick();
      if (failures.incrementAndGet() > FAILURES_PER_MINUTE) {
        return Mono.empty();
      }
    } else if (event instanceof AuditEvent.Call call && !call.allowed()) {
      LoggingEventBuilder line = LOG.atWarn();
      if (call.merchant() != null) {
        line = line.addKeyValue("merchant", call.merchant());
      }
      if (call.paymentId() != null) {
        line = line.addKeyValue("paymentId", call.paymentId());
      }
      line.log("Call denied: {}", AuditJson.line(call));
    }
    return log.record(event);
  }

  /** Once a minute has ended, records how many of its failures were skipped. */
  public void tick() {
    long now = clock.millis() / 60_000;
    if (minute.getAndSet(now) != now) {
      flush();
    }
  }

  public void flush() {
    long skipped = failures.getAndSet(0) - FAILURES_PER_MINUTE;
    if (skipped > 0) {
      log.record(new AuditEvent.FailuresSkipped(skipped));
    }
  }
}

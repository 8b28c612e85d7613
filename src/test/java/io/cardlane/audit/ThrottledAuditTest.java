package io.cardlane.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class ThrottledAuditTest {
  private final List<AuditEvent> recorded = new ArrayList<>();
  private Instant now = Instant.parse("2026-03-01T12:00:00Z");

  @Test
  void aFloodOfFailedAuthenticationsIsCountedAndCrowdsOutNothingElse() {
    InstantSource time = () -> now;
    ThrottledAudit gate =
        new ThrottledAudit(
            event -> {
              recorded.add(event);
              return Mono.empty();
            },
            time.withZone(ZoneOffset.UTC));
    AuditEvent failure = new AuditEvent.AuthenticationFailed("api", "192.0.2.1");
    AuditEvent change = new AuditEvent.PolicyChanged("digest", "loaded");

    IntStream.range(0, 1000).forEach(i -> gate.record(failure));
    gate.record(change);
    now = now.plusSeconds(60);
    gate.tick();
    gate.record(failure);

    assertThat(recorded.subList(0, 60)).containsOnly(failure);
    assertThat(recorded.subList(60, recorded.size()))
        .containsExactly(change, new AuditEvent.FailuresSkipped(940), failure);
  }
}

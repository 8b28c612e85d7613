package io.cardlane.payment.state;

import java.time.Instant;

/** An authorisation that was proved absent at this account, and is watched in case it turns up. */
public record AbandonedAttempt(Binding binding, Instant sentAt, Schedule schedule) {
  public AbandonedAttempt with(Schedule next) {
    return new AbandonedAttempt(binding, sentAt, next);
  }
}

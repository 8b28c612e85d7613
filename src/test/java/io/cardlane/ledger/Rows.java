package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Lane;
import java.time.Instant;

/** Sample rows and events. */
final class Rows {
  static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");

  private Rows() {}

  static PaymentKey key(String id) {
    return new PaymentKey("shop", id);
  }

  static PaymentRow row(String id, long version, String document) {
    return new PaymentRow(
        key(id), version, "ref-" + id, "order-" + id, "tx-" + id, null, null, null, null, document);
  }

  static PaymentRow timed(
      String id, long version, Instant due, Instant attention, Instant finished) {
    return new PaymentRow(
        key(id), version, "ref-" + id, null, null, "tid-" + id, due, attention, finished, "{}");
  }

  static AuditEvent.Call call(String id, Lane lane, boolean allowed, String result) {
    return new AuditEvent.Call(
        id,
        "shop",
        "pay-" + id,
        lane,
        "POST",
        "acquirer.example",
        "/charges",
        null,
        allowed,
        allowed ? "charges" : null,
        "digest",
        result);
  }

  static AuditEvent.Call call(String id) {
    return call(id, Lane.DIRECT, true, "200");
  }
}

package io.cardlane.tools.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.regex.Pattern;

/**
 * An answer or a callback, with the checks that cases make on it.
 *
 * @param step what it belongs to, such as {@code create}
 * @param http the answer's status; 0 for a callback
 * @param nanos when it arrived, by {@link System#nanoTime}
 */
record Message(String step, int http, JsonNode json, long nanos) {
  /** An answer and a callback travel on two connections, and may cross by this much. */
  private static final Duration CROSSING = Duration.ofMillis(100);

  private static final int MAX_SHOWN = 80;
  private static final Pattern CONTROL = Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}]");

  /** A field's text; empty when it is absent or null. */
  String text(String field) {
    return json.path(field).asText("");
  }

  boolean isOk() {
    return http == 200;
  }

  boolean isApproved() {
    return text("status").equals("approved");
  }

  boolean clearlyPrecedes(Message other) {
    return other.nanos - nanos > CROSSING.toNanos();
  }

  Message expectOk() {
    return expect(isOk() && json.isObject(), "HTTP 200 and a JSON object");
  }

  Message expectStatus(String status) {
    return expect(text("status").equals(status), "status " + status);
  }

  Message expectField(String field) {
    Mismatch.unless(!text(field).isBlank(), step + " with " + field, this + " without it");
    return this;
  }

  Message expectValue(String field, String value) {
    Mismatch.unless(
        text(field).equals(value),
        step + " with " + field + " " + shown(value),
        field + " " + shown(text(field)));
    return this;
  }

  Message expectSame(Message earlier, String... fields) {
    for (String field : fields) {
      expectValue(field, earlier.text(field));
    }
    return this;
  }

  Message expect(boolean holds, String what) {
    Mismatch.unless(holds, step + " with " + what, this);
    return this;
  }

  @Override
  public String toString() {
    String detail = text("status").isEmpty() && !isOk() ? text("code") : text("status");
    return step
        + (http == 0 ? "" : " " + http)
        + (detail.isEmpty() ? "" : " " + shown(detail))
        + (json.isMissingNode() && isOk() ? " (not JSON)" : "");
  }

  /** A connector's text, made fit for one line of a terminal or a report. */
  static String shown(String text) {
    String cut = text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
    return text.isEmpty() ? "(none)" : CONTROL.matcher(cut).replaceAll("?");
  }
}

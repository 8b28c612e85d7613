package io.cardlane.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.model.Lane;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CallJoinerTest {
  private final List<String> lines = new ArrayList<>();
  private final CallJoiner joiner =
      new CallJoiner(
          record ->
              lines.add(
                  record.event() instanceof AuditEvent.Call call
                      ? call.callId()
                          + " "
                          + call.lane().label()
                          + " "
                          + call.address()
                          + " "
                          + call.result()
                      : record.event().toString()));

  @Test
  void callsKeepTheirOrderAndGainTheirResults() {
    at(0, call("a", Lane.PROXY, null));
    at(0, call("a", Lane.SECURE, null));
    at(1, call("killed", Lane.DIRECT, null));
    at(2, call("b", Lane.DIRECT, "HTTP 404"));
    at(3, new AuditEvent.Completed("a", "192.0.2.1", "HTTP 200"));
    at(4, new AuditEvent.Completed("purged", null, "HTTP 200"));
    assertThat(lines).containsExactly("a proxy 192.0.2.1 HTTP 200", "a secure null HTTP 200");

    joiner.finish();

    assertThat(lines).endsWith("killed direct null unknown", "b direct null HTTP 404").hasSize(4);
  }

  @Test
  void aCallThatNeverEndsHoldsNothingBackForLongAndALateResultStillShows() {
    AuditEvent late = new AuditEvent.Completed("a", null, "HTTP 200");
    at(0, call("a", Lane.DIRECT, null));
    at(1000, call("b", Lane.DIRECT, "HTTP 200"));
    at(1001, late);

    assertThat(lines)
        .containsExactly("a direct null unknown", "b direct null HTTP 200", late.toString());
  }

  private void at(int second, AuditEvent event) {
    joiner.accept(new AuditRecord("node", second, Instant.ofEpochSecond(second), event), true);
  }

  private static AuditEvent call(String id, Lane lane, String result) {
    return new AuditEvent.Call(
        id,
        "shop",
        "p",
        lane,
        "POST",
        "acquirer.example",
        "/",
        null,
        true,
        "entry",
        "digest",
        result);
  }
}

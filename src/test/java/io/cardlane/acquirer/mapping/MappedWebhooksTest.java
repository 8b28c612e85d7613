package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AMOUNT;
import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.NOW;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.headers;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MappedWebhooksTest {
  private static final String EVENTS =
      """
        answer: thanks
        read: {eventId: .event, chargeId: .charge, minorAmount: .cents, currency: BRL}
        events:
          - {approved: .type == "paid", captured: true}
          - {declined: .type == "refund.failed", of: refund, id: .refund, late: true}
          - chargeback: .type == "dispute"
          - lookUp: .type == "changed"
      """;
  private static final Adapter SIGNED =
      adapter(
          AUTHORIZE,
          """
      webhooks:
        verify:
          hmac: {key: $credentials.key, over: "{$headers.X-Time}.{$body}"}
          given: split($headers.X-Signature, ",")
          timestamp: $headers.X-Time
      """,
          EVENTS);

  @Test
  void verifiedEventsBecomeNotices() {
    assertThat(signed(event("paid"), 0))
        .isEqualTo(
            new Webhook.Accepted(
                List.of(
                    new Notice(
                        "e1",
                        null,
                        "c1",
                        new Notice.Authorized(
                            new Outcome.Approved(Receipt.of("c1"), AMOUNT, true), AMOUNT))),
                "thanks"));
    assertThat(news(signed(event("refund.failed"), 299)))
        .containsExactly(
            new Notice.Operated(
                OperationKind.REFUND,
                null,
                new Outcome.Declined(
                    "declined", "Declined by the acquirer", Receipt.of("r1"), false),
                AMOUNT,
                true));
    assertThat(news(signed(event("dispute"), 0))).containsExactly(new Notice.Chargeback(AMOUNT));
    assertThat(news(signed(event("changed"), 0))).containsExactly(new Notice.Hint());
    assertThat(news(signed(event("newsletter"), 0))).isEmpty();
  }

  @Test
  void aWrongStaleOrMissingSignatureIsRejected() {
    String time = String.valueOf(NOW.getEpochSecond());

    assertThat(
            List.of(
                signed(event("paid"), 301),
                signed(event("paid"), -301),
                read(SIGNED, event("paid")),
                read(
                    SIGNED,
                    event("paid"),
                    "X-Time",
                    time,
                    "X-Signature",
                    signature(time, event("dispute")))))
        .allMatch(Webhook.Rejected.class::isInstance);
  }

  @Test
  void aSignedBodyThatMakesNoSenseIsMalformed() {
    assertThat(
            Stream.of("{\"type\":", "{\"type\":\"paid\"}", event("paid").replace("1990", "19.9")))
        .map(body -> signed(body, 0))
        .allMatch(Webhook.Malformed.class::isInstance);
  }

  @Test
  void aSharedTokenIsComparedAndOneThatIsNotSetAcceptsNothing() {
    String verify =
        "webhooks:\n  verify: {token: 'Bearer {$credentials.key}', given: $headers.Authorization}\n";
    Adapter adapter = adapter(AUTHORIZE, verify, EVENTS);
    Adapter unset =
        adapter(
            AUTHORIZE, verify.replace("Bearer {$credentials.key}", "$credentials.hook"), EVENTS);

    assertThat(news(read(adapter, event("paid"), "Authorization", "Bearer s3cret"))).hasSize(1);
    assertThat(read(adapter, event("paid"), "Authorization", "Bearer other"))
        .isInstanceOf(Webhook.Rejected.class);
    assertThat(read(unset, event("paid"))).isInstanceOf(Webhook.Rejected.class);
  }

  @Test
  void anUnsignedWebhookCanOnlyBeAHint() {
    Adapter hints =
        adapter(
            AUTHORIZE, "webhooks: {list: .items, read: {reference: .ref}, events: [lookUp: true]}");

    assertThat(news(read(hints, "{\"items\":[{\"ref\":\"A\"},{\"ref\":\"B\"}]}")))
        .containsExactly(new Notice.Hint(), new Notice.Hint());
    assertThatThrownBy(() -> adapter(AUTHORIZE, "webhooks:\n", EVENTS))
        .hasMessageContaining("mapping.yaml:14:")
        .hasMessageContaining("anyone could forge");
  }

  private static String event(String type) {
    return "{\"type\":\""
        + type
        + "\",\"event\":\"e1\",\"charge\":\"c1\",\"refund\":\"r1\",\"cents\":1990,\"by\":\"João\"}";
  }

  private static Webhook.Reading signed(String body, int age) {
    String time = String.valueOf(NOW.getEpochSecond() - age);
    return read(SIGNED, body, "x-time", time, "x-signature", "00," + signature(time, body));
  }

  private static String signature(String time, String body) {
    return HexFormat.of()
        .withUpperCase()
        .formatHex(
            Signatures.hmacSha256("s3cret".getBytes(UTF_8), (time + "." + body).getBytes(UTF_8)));
  }

  private static Webhook.Reading read(Adapter adapter, String body, String... headers) {
    return adapter.read(CALLER, new Webhook(headers(headers), body.getBytes(UTF_8)));
  }

  private static Stream<Notice.News> news(Webhook.Reading reading) {
    return ((Webhook.Accepted) reading).notices().stream().map(Notice::news);
  }
}

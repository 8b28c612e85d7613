package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.POLICY;
import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cardlane.allowlist.Entry;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class AuditTrailTest extends EgressRig {
  @Test
  void aCallThatMovesMoneyWaitsUntilItsRecordsAreOnDisk() {
    Sinks.Empty<Void> written = Sinks.empty();
    disk = written.asMono();

    CompletableFuture<Egress.Result> result = start(account, charge()).toFuture();

    assertThat(decisions())
        .extracting(
            AuditEvent.Call::lane,
            AuditEvent.Call::entry,
            AuditEvent.Call::path,
            AuditEvent.Call::result)
        .containsExactly(
            tuple(Lane.PROXY, "proxy", "/pay/*/proxy", null),
            tuple(Lane.SECURE, "secure", "/v1/charges", null));
    assertThat(written.currentSubscriberCount()).isEqualTo(2);
    assertThat(fence.attempts).isEmpty();
    written.tryEmitEmpty();
    assertApproved(result.join().outcome());
    assertThat(decisions())
        .allMatch(
            call -> call.policyDigest().equals(policy.digest()) && call.paymentId().equals("P1"));
    assertThat(audited)
        .last()
        .isEqualTo(new AuditEvent.Completed(decisions().get(1).callId(), "127.0.0.1", "HTTP 200"));
  }

  @Test
  void aPreparedCallLeavesItsRecordsToTheCallerAndClosesThem() {
    Egress.Prepared prepared = prepare();
    assertThat(prepared.records())
        .extracting(AuditEvent.Call::lane)
        .containsExactly(Lane.PROXY, Lane.SECURE);
    assertThat(audited).isEmpty();
    assertThat(fence.attempts).isEmpty();

    assertApproved(prepared.send(PATIENCE).block(PATIENCE).outcome());

    assertThat(audited)
        .containsExactly(
            new AuditEvent.Completed(prepared.records().get(0).callId(), "127.0.0.1", "HTTP 200"));
  }

  @Test
  void aPreparedCallIsDecidedAgainIfTheAllowlistChangesBeforeItLeaves() {
    Egress.Prepared prepared = prepare();
    add(allow("secure", Lane.SECURE, api("/v2/charges")));

    assertThat(prepared.send(PATIENCE).block(PATIENCE).outcome().label()).isEqualTo("not-sent");

    assertThat(fence.attempts).isEmpty();
    assertThat(audited)
        .first()
        .isEqualTo(
            new AuditEvent.Completed(
                prepared.records().get(0).callId(), null, "not sent: the allowlist changed"));
    assertThat(decisions()).extracting(AuditEvent.Call::allowed).containsExactly(false);
    assertThat(prepare().records()).isEmpty();
  }

  private Egress.Prepared prepare() {
    return egress()
        .prepare(
            new OutboundCall("store", "P1", "authorize", account, secureProxy()), this::charge);
  }

  @Test
  void withoutAnAuditLogMoneyStaysPutAndLookUpsGoOn() {
    disk = Mono.error(new IOException("disk full"));

    assertNotSent(run(refund()), UNAVAILABLE, "audit log");
    assertApproved(run(lookUp()));

    assertThat(acquirer.seen).map(Peer.Seen::method).containsExactly("GET");
  }

  @Test
  void anyOtherCallGetsOneRecordWithItsResult() {
    run(lookUp());

    assertThat(audited).hasSize(1);
    assertThat(decisions())
        .extracting(AuditEvent.Call::path, AuditEvent.Call::address, AuditEvent.Call::result)
        .containsExactly(tuple("/v1/charges/7", "127.0.0.1", "HTTP 200"));
  }

  @Test
  void noRecordHopOrObjectionHoldsAQueryOrThePathOfAGatewayUrl() {
    Secret offTheList = new Secret(vtex("/hidden?hash=h3"));
    List<Object> told = new ArrayList<>();
    told.add(start(account, charge()).block(PATIENCE));
    told.add(start(account, lookUp()).block(PATIENCE));
    told.add(
        egress()
            .callBack(
                "store", "P1", new Secret(vtex("/pay/hidden/callback?hash=h4")), new byte[1], true)
            .block(PATIENCE));
    told.add(egress().callBack("store", "P1", offTheList, new byte[1], true).block(PATIENCE));
    told.add(egress().objection(Lane.PROXY, offTheList).orElseThrow());
    egress().recordRefusal("store", "P1", Lane.PROXY, offTheList);

    assertThat(decisions()).hasSize(6);
    assertThat(told.toString() + audited)
        .doesNotContain("hidden", "hash=", "private", "#vtex#", "psp-token");
    assertThat(alerts).containsExactly(Alert.CALLBACK_NOT_ALLOWED, Alert.DESTINATION_REFUSED);
  }

  @Test
  void aNewDenyEntryStopsCallsOnAnOpenConnectionAndIsNamedInTheRecord() {
    assertApproved(run(refund()));
    add(Entry.deny("frozen", api("/v1/refunds")));

    assertNotSent(run(refund()), POLICY, "frozen");

    assertThat(acquirer.seen).hasSize(1);
    assertThat(decisions())
        .last()
        .extracting(AuditEvent.Call::allowed, AuditEvent.Call::entry)
        .containsExactly(false, "frozen");
    assertThat(meters.get("cardlane.egress.refusals").tag("lane", "direct").counter().count())
        .isOne();
  }

  @Test
  void aPooledConnectionNeverServesAnotherAddressRule() {
    assertApproved(run(lookUp()));
    add(Entry.allow("direct", Lane.DIRECT, api("/v1/**"), METHODS));

    assertNotSent(run(lookUp()), POLICY, "resolves to 127.0.0.1");

    assertThat(acquirer.seen).hasSize(1);
    assertThat(decisions())
        .extracting(AuditEvent.Call::allowed, AuditEvent.Call::address)
        .containsExactly(tuple(true, "127.0.0.1"), tuple(false, "127.0.0.1"));
  }
}

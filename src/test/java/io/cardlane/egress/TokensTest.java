package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.CREDENTIALS;
import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Reply;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class TokensTest extends EgressRig {
  private final AtomicInteger issued = new AtomicInteger();

  @BeforeEach
  void useOAuth() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", issuing(3600));
  }

  @Test
  void twoHundredConcurrentCallsMakeOneTokenCall() {
    Sinks.Empty<Void> allWaiting = Sinks.empty();
    acquirer.on("/v1/token", Peer.after(allWaiting.asMono(), issuing(3600)));
    Peer plain = peer(null);
    String url = "http://127.0.0.1:" + plain.port() + "/refunds";
    add(allow("plain", Lane.DIRECT, url));

    var results =
        Flux.range(0, 200).flatMap(i -> start(account, command(url)), 200).collectList().toFuture();
    allWaiting.tryEmitEmpty();

    assertThat(results.join()).hasSize(200).allSatisfy(result -> assertApproved(result.outcome()));
    assertThat(acquirer.seen)
        .singleElement()
        .satisfies(call -> assertThat(call.body()).isEqualTo("grant_type=client_credentials"));
    assertThat(plain.seen)
        .hasSize(200)
        .allMatch(call -> call.header("Authorization").equals("Bearer t1"));
  }

  @Test
  void aDifferentSecretNeverGetsAnothersToken() {
    run(refund());
    run(account("bank", api("/v1/token"), "guess"), refund());

    assertThat(acquirer.at("/v1/refunds"))
        .map(call -> call.header("Authorization"))
        .containsExactly("Bearer t1", "Bearer t2");
  }

  @Test
  void a401DropsTheTokenAndTriesOnceMoreOnBothLanes() {
    gateway.on(
        "/pay/hidden/proxy",
        (call, response) ->
            response
                .status(
                    call.header("X-PROVIDER-Forward-Authorization").equals("Bearer t1") ? 401 : 200)
                .send());
    acquirer.on("/v1/refunds", Peer.json(401, "{}"));

    assertApproved(run(charge()));
    assertNotSent(run(refund()), CREDENTIALS, "HTTP 401");

    assertThat(gateway.seen).hasSize(2).allMatch(call -> call.header("Authorization") == null);
    assertThat(acquirer.at("/v1/refunds"))
        .map(call -> call.header("Authorization"))
        .containsExactly("Bearer t2", "Bearer t3");
    assertThat(alerts).containsExactly(Alert.CREDENTIALS_REJECTED);
  }

  @Test
  void withoutOAuthA401IsNotResent() {
    acquirer.on("/v1/refunds", Peer.json(401, "{}"));

    assertNotSent(run(account("bank", null, "key"), refund()), CREDENTIALS, "HTTP 401");

    assertThat(acquirer.seen).hasSize(1);
  }

  @Test
  void aDeclaredAccountsTokenIsFetchedAndRenewedWithNoCall() {
    acquirer.on("/v1/token", issuing(1));

    egress().keepTokenFresh("store", account);

    eventually(() -> assertThat(issued).hasValueGreaterThanOrEqualTo(3));
    eventually(
        () ->
            assertThat(egress().state().tokens())
                .singleElement()
                .matches(token -> token.expiresAt() != null && token.problem() == null));
  }

  @Test
  void aFailingEndpointDoesNotDropAValidToken() {
    AtomicInteger calls = new AtomicInteger();
    TokenSource token =
        new TokenSource(
            () ->
                Mono.just(
                    calls.incrementAndGet() == 1
                        ? new Reply(
                            200,
                            name -> null,
                            "{\"access_token\":\"t1\",\"expires_in\":\"3600\"}".getBytes(UTF_8))
                        : new Reply(503, name -> null, new byte[0])),
            rejection -> {},
            true,
            clock);
    keep(token::close);

    token.renew();
    token.renew();

    assertThat(token.problem()).contains("HTTP 503");
    assertThat(token.get(Deadline.after(PATIENCE)).block().value()).isEqualTo(new Secret("t1"));
    assertThat(token.current().usableUntil().remaining()).isGreaterThan(Duration.ofMinutes(50));
  }

  @Test
  void aWrongSecretIsNotTriedAgainAtOnceAndOpensNoBreaker() {
    breaker = new EgressSettings.Breaker(4, 50, Duration.ofMinutes(5));
    acquirer.on("/v1/token", Peer.json(401, "{\"error\":\"invalid_client\"}"));

    for (int i = 0; i < 50; i++) {
      assertNotSent(run(charge()), CREDENTIALS, "HTTP 401");
    }

    // One, unless the machine stalls for the five seconds of the first pause.
    assertThat(acquirer.seen).hasSizeBetween(1, 3);
    assertThat(gateway.seen).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "<html>",
        "{\"access_token\":\"a\\r\\nX-Injected: 1\"}",
        "{\"access_token\":\"#vtex#token#1#number#\"}"
      })
  void anUnusableTokenIsNeverSent(String reply) {
    acquirer.on("/v1/token", Peer.json(200, reply));

    assertNotSent(run(charge()), UNAVAILABLE, "no usable access_token");
  }

  @Test
  void aLostTokenReplyLeavesTheChargeNotSentAndTheNextOneRecovers() {
    acquirer.on("/v1/token", Peer.hangUp());
    assertNotSent(run(charge()), UNAVAILABLE, "no token");

    acquirer.on("/v1/token", issuing(3600));
    eventually(() -> assertApproved(run(charge())));
  }

  private Peer.Answer issuing(int seconds) {
    return (call, response) ->
        response.sendString(
            Mono.just(
                "{\"access_token\":\"t"
                    + issued.incrementAndGet()
                    + "\",\"expires_in\":"
                    + seconds
                    + "}"));
  }
}

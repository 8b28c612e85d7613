package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.POLICY;
import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import java.net.URLEncoder;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class ClientsTest extends EgressRig {
  @Test
  void aSecureCallGoesToTheProxyWithPrefixedHeadersAndNeverToTheAcquirer() {
    Egress.Result result =
        start(
                account,
                Exchange.send(
                    chargeCall()
                        .header("Idempotency-Key", "k1")
                        .header("Accept", "application/vnd.x+json"),
                    EgressRig::read))
            .block(PATIENCE);

    assertApproved(result.outcome());
    Peer.Seen sent = gateway.seen.get(0);
    assertThat(sent.method() + " " + sent.uri()).isEqualTo("POST /pay/hidden/proxy?hash=h1");
    assertThat(sent.body()).isEqualTo("{\"cents\":100,\"pan\":\"#vtex#token#4be01c7#number#\"}");
    assertThat(sent.headers().entries())
        .map(header -> header.getKey().toLowerCase(Locale.ROOT) + ": " + header.getValue())
        .containsExactlyInAnyOrder(
            "host: store.gateway.test:" + gateway.port(),
            "user-agent: Cardlane",
            "accept: application/vnd.x+json",
            "content-type: application/json",
            "content-length: " + sent.body().length(),
            "x-provider-forward-to: " + api("/v1/charges"),
            "x-provider-forward-idempotency-key: k1");
    assertThat(acquirer.connections).hasValue(0);
    assertThat(result.hops())
        .singleElement()
        .extracting(Hop::lane, Hop::destination, Hop::result)
        .containsExactly(
            Lane.SECURE, "POST api.acquirer.test:" + acquirer.port() + "/v1/charges", "HTTP 200");
  }

  @Test
  void aSecureCallIsJsonOrAFormAndNothingElse() {
    assertApproved(
        run(
            Exchange.send(
                new SecureCall(api("/v1/charges"), Body.form(Body.object()))
                    .card("/card/number", NUMBER),
                EgressRig::read)));
    assertNotSent(
        run(Exchange.send(chargeCall().header("Content-Type", "text/xml"), EgressRig::read)),
        POLICY,
        "takes only");

    assertThat(gateway.seen)
        .singleElement()
        .satisfies(
            sent -> {
              assertThat(sent.header("Content-Type"))
                  .isEqualTo("application/x-www-form-urlencoded");
              assertThat(sent.body())
                  .isEqualTo("card%5Bnumber%5D=%23vtex%23token%234be01c7%23number%23");
            });
  }

  @Test
  void theDirectClientRefusesACardTokenWhereverItIs() {
    DirectCall call = DirectCall.command("POST", api("/v1/refunds"));
    ObjectNode fields = Body.object().put("pan", NUMBER.reveal());
    for (DirectCall marked :
        List.of(
            call.body(Body.json(fields)),
            call.body(Body.form(fields)),
            call.header("X-Card", NUMBER.reveal()),
            DirectCall.query(
                "GET", api("/v1/cards?n=" + URLEncoder.encode(NUMBER.reveal(), UTF_8))))) {
      assertNotSent(
          run(Exchange.send(marked, EgressRig::read)), POLICY, "cannot carry a card token");
    }
    assertThat(fence.attempts).isEmpty();
  }

  @Test
  void aDirectQueryHasNoBodyAndKeepsItsQuery() {
    assertApproved(run(lookUp()));

    Peer.Seen sent = acquirer.seen.get(0);
    assertThat(sent.method() + " " + sent.uri()).isEqualTo("GET /v1/charges/7?expand=private");
    assertThat(sent.headers().contains("Transfer-Encoding")).isFalse();
  }

  @Test
  void aCommandWithNoBodySaysSoAndIsNotChunked() {
    assertApproved(
        run(
            Exchange.send(
                DirectCall.command("PUT", api("/v1/charges/7/capture")), EgressRig::read)));

    assertThat(acquirer.seen.get(0).header("Content-Length")).isEqualTo("0");
    assertThat(acquirer.seen.get(0).header("Transfer-Encoding")).isNull();
  }

  @Test
  void aCustomTokenIsMadeAtTheTokensUrlAndUsedInTheSecureCall() {
    gateway.on(
        "/pay/hidden/tokens",
        Peer.json(200, "{\"tokens\":[{\"name\":\"sig\",\"placeholder\":\"#vtex#sig#4be01c7#\"}]}"));

    assertApproved(run(signedCharge()));

    assertThat(gateway.seen.get(0).uri()).isEqualTo("/pay/hidden/tokens?hash=h2");
    assertThat(gateway.seen.get(0).body())
        .isEqualTo("{\"tokens\":[{\"name\":\"sig\",\"value\":{\"sha256\":\"text\"}}]}");
    assertThat(gateway.seen.get(1).header("X-PROVIDER-Forward-Signature"))
        .isEqualTo("v1=#vtex#sig#4be01c7#");
  }

  @Test
  void withoutItsCustomTokenAChargeIsNotSent() {
    gateway.on("/pay/hidden/tokens", Peer.hangUp());
    assertNotSent(run(signedCharge()), UNAVAILABLE, "without a whole reply");
    gateway.on("/pay/hidden/tokens", Peer.json(400, "no"));
    assertNotSent(run(signedCharge()), POLICY, "HTTP 400");
    gateway.on("/pay/hidden/tokens", Peer.json(200, "{\"tokens\":[]}"));
    assertNotSent(run(signedCharge()), UNAVAILABLE, "no custom token");
    OutboundCall noUrl =
        new OutboundCall(
            "store", "P1", "test", account, new SecureProxy(secureProxy().url(), null));
    assertNotSent(
        egress().run(noUrl, this::signedCharge).block(PATIENCE).outcome(),
        POLICY,
        "secureProxyTokensURL");

    assertThat(gateway.at("/pay/hidden/proxy")).isEmpty();
  }

  @Test
  void aCallbackKeepsItsUrlAndCarriesTheGatewayCredentialsOnlyWhenAsked() {
    String target = "/pay/P1/callback?accountName=my%20store&sig=a+b%2F|c";
    byte[] json = "{\"status\":\"approved\"}".getBytes(UTF_8);

    assertApproved(
        egress()
            .callBack("store", "P1", new Secret(vtex(target)), json, true)
            .block(PATIENCE)
            .outcome());
    gateway.on("/pay/P1/callback", Peer.json(503, ""));
    assertUnknown(
        egress()
            .callBack("store", "P1", new Secret(vtex(target)), json, false)
            .block(PATIENCE)
            .outcome(),
        "HTTP 503");

    assertThat(gateway.seen).map(Peer.Seen::uri).containsExactly(target, target);
    assertThat(gateway.seen)
        .map(sent -> sent.header("X-VTEX-API-AppKey") + "/" + sent.header("X-VTEX-API-AppToken"))
        .containsExactly("psp-key/psp-token", "null/null");
    assertThat(gateway.seen.get(0).body()).isEqualTo("{\"status\":\"approved\"}");
  }

  @Test
  void theProxysOwnErrorsGoToTheAdapter() {
    gateway.on("/pay/hidden/proxy", Peer.json(403, "Forbidden"));

    assertNotSent(
        run(Exchange.send(chargeCall(), reply -> Outcomes.unrecognized(reply, Lane.SECURE))),
        POLICY,
        "Secure Proxy refused");
  }

  @Test
  void metricsCountEachOutcomeByAcquirerLaneAndOperation() {
    acquirer.on("/v1/refunds", Peer.json(402, "{}"));
    run(charge());
    run(charge());
    run(refund());

    assertThat(
            meters
                .get("cardlane.egress.calls")
                .tags(
                    "acquirer",
                    "bank",
                    "lane",
                    "secure",
                    "operation",
                    "test",
                    "outcome",
                    "approved")
                .timer()
                .count())
        .isEqualTo(2);
    assertThat(
            meters
                .get("cardlane.egress.calls")
                .tags("lane", "direct", "outcome", "declined")
                .timer()
                .takeSnapshot()
                .histogramCounts())
        .isNotEmpty();
  }

  private Exchange signedCharge() {
    return new Exchange.CustomToken(
        "sig",
        Body.object().put("sha256", "text"),
        signature ->
            Exchange.send(chargeCall().header("Signature", "v1=", signature, ""), EgressRig::read));
  }
}

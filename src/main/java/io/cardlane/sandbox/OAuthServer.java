package io.cardlane.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** An acquirer's OAuth clients and the bearer tokens that it has given them. */
public final class OAuthServer {
  private record Grant(String client, Instant expiry) {}

  private final Map<String, String> secrets = new ConcurrentHashMap<>();
  private final Map<String, Grant> grants = new ConcurrentHashMap<>();
  private final Clock clock;
  private final Duration life;

  OAuthServer(Clock clock, Duration life) {
    this.clock = clock;
    this.life = life;
  }

  /** Adds a client, or replaces its secret. */
  public void register(String client, String secret) {
    secrets.put(client, secret);
  }

  public void revokeTokens() {
    grants.clear();
  }

  /**
   * @param fields the request's body, which may name the client in place of a Basic header
   */
  WireResponse issue(WireRequest request, Map<String, String> fields) {
    String client = fields.getOrDefault("client_id", "");
    String secret = fields.getOrDefault("client_secret", "");
    String header = request.header("Authorization");
    if (header.startsWith("Basic ")) {
      String[] pair =
          new String(Base64.getDecoder().decode(header.substring(6)), UTF_8).split(":", 2);
      client = pair[0];
      secret = pair[pair.length - 1];
    }
    if (!secret.equals(secrets.get(client))) {
      return refusal(401, "invalid_client");
    }
    if (!request.method().equals("POST")
        || !"client_credentials".equals(fields.get("grant_type"))) {
      return refusal(400, "unsupported_grant_type");
    }
    Instant now = clock.instant();
    grants.values().removeIf(grant -> grant.expiry().isBefore(now));
    String token = "sandbox-bearer-" + RandomIds.hex(24);
    grants.put(token, new Grant(client, now.plus(life)));
    return WireResponse.of(
        200,
        WireResponse.object()
            .put("access_token", token)
            .put("token_type", "Bearer")
            .put("expires_in", life.toSeconds()));
  }

  /** Hands the request's client to the API, or answers 401. */
  Mono<WireResponse> admit(WireRequest request, Function<String, Mono<WireResponse>> api) {
    String header = request.header("Authorization");
    Grant grant = header.startsWith("Bearer ") ? grants.get(header.substring(7)) : null;
    return grant == null || grant.expiry().isBefore(clock.instant())
        ? Mono.just(refusal(401, "invalid_token"))
        : api.apply(grant.client());
  }

  private static WireResponse refusal(int status, String error) {
    return WireResponse.of(status, WireResponse.object().put("error", error));
  }
}

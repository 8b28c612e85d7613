package io.cardlane.acquirer.cybersource;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import java.net.URI;
import java.util.Base64;
import java.util.function.Function;

/** Authenticates a call with the account's shared secret. */
interface Signer {
  Exchange send(Caller caller, DirectCall call, Function<Reply, Exchange> next);

  Exchange send(Caller caller, SecureCall call, Function<Reply, Exchange> next);

  /** Empty if the secret is not Base64. */
  static byte[] key(Caller caller) {
    try {
      return Base64.getDecoder().decode(caller.credentials().get("sharedSecret").strip());
    } catch (IllegalArgumentException notBase64) {
      return new byte[0];
    }
  }

  static Exchange badKey() {
    return Exchange.done(
        new Outcome.NotSent(Outcome.Cause.CREDENTIALS, "the sharedSecret is not Base64"));
  }

  static String merchant(Caller caller) {
    return CardToken.defuse(caller.credentials().get("merchantId"));
  }

  static String host(URI target) {
    return target.getPort() == 443 ? target.getHost() : target.getRawAuthority();
  }

  static String pathAndQuery(URI target) {
    return target.getRawPath() + (target.getRawQuery() == null ? "" : "?" + target.getRawQuery());
  }

  static String digest(Body body) {
    return Base64.getEncoder()
        .encodeToString(Hashing.sha256().hashString(body.text(), UTF_8).asBytes());
  }
}

package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Secret;
import io.cardlane.yaml.YamlNode;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The {@code auth} block. Its parts combine; mutual TLS is in the settings, and egress does it. */
final class Auth {
  private enum Sending {
    BASIC,
    FORM,
    JSON
  }

  private record Login(Phrase user, @Nullable Phrase password) {
    String password(Input input) {
      return password == null ? "" : password.render(input);
    }
  }

  private record Grant(Login login, Sending sending, Template fields, Headers headers) {}

  private final Headers headers;
  private final @Nullable Login basic;
  private final @Nullable Grant grant;
  private final @Nullable Signing signing;

  Auth(YamlNode node, Common common, List<MappedCall> cardCalls) {
    node.keys("oauth", "basic", "headers", "hmac", "hash");
    Scope scope = common.account();
    headers = Headers.of(node.get("headers"), scope);
    basic =
        node.get("basic").isPresent()
            ? basic(node.get("basic").keys("user", "password"), scope)
            : null;
    grant = node.get("oauth").isPresent() ? grant(node.get("oauth"), common) : null;
    signing = SignatureScheme.nodeIn(node).isPresent() ? Signing.in(node, common, cardCalls) : null;
    if (basic != null && grant != null) {
      node.get("basic").reject("cannot stand beside oauth: both fill the Authorization header");
    }
  }

  boolean usesOauth() {
    return grant != null;
  }

  Optional<OAuthGrant> oauth(String url, Input input) {
    if (grant == null) {
      return Optional.empty();
    }
    String client = grant.login().user().render(input);
    String secret = grant.login().password(input);
    ObjectNode fields = Body.object().put("grant_type", "client_credentials");
    grant
        .fields()
        .render(input)
        .properties()
        .forEach(field -> fields.set(field.getKey(), field.getValue()));
    DirectCall call =
        new DirectCall("POST", url, grant.headers().render(input, Map.of()), null, false);
    if (grant.sending() == Sending.BASIC) {
      call = call.basic(client, secret);
    } else {
      fields.put("client_id", client).put("client_secret", secret);
    }
    return Optional.of(
        new OAuthGrant(
            call.body(new Body(fields, grant.sending() != Sending.JSON)),
            client,
            new Secret(secret)));
  }

  Exchange direct(
      MappedCall call, MappedCall.Draft draft, Input input, Function<Reply, Exchange> read) {
    Map<String, String> all = headers(input);
    all.putAll(call.headers.render(input, Map.of()));
    Body body = draft.body();
    if (signing != null) {
      all.putAll(signing.sign(input, draft.method(), draft.url(), body == null ? "" : body.text()));
    }
    return new Exchange.Direct(
        new DirectCall(draft.method(), draft.url(), all, body, call.movesMoney(), call.preparatory),
        read);
  }

  Exchange secure(
      MappedCall call,
      MappedCall.Draft draft,
      Card card,
      Input input,
      Function<Reply, Exchange> read) {
    SecureCall secure =
        new SecureCall(draft.url(), requireNonNullElse(draft.body(), Body.json(Body.object())));
    call.slots.forEach((pointer, slot) -> fill(secure, pointer, slot.of(card)));
    call.headers.addTo(secure, input, CardSlot.tokensOf(card));
    Map<String, String> common = headers(input);
    secure.headers().keySet().forEach(common::remove);
    common.forEach(secure::header);
    if (call.preparatory) {
      secure.preparatory();
    }
    return signing == null
        ? new Exchange.Secure(secure, read)
        : signing.sign(input, secure, card, read);
  }

  private static void fill(SecureCall call, String pointer, @Nullable CardToken token) {
    if (token == null) {
      int slash = pointer.lastIndexOf('/');
      call.body()
          .fields()
          .withObject(pointer.substring(0, slash))
          .remove(pointer.substring(slash + 1));
    } else {
      call.card(pointer, token);
    }
  }

  private Map<String, String> headers(Input input) {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    if (grant != null) {
      // Egress cannot be told that a grant failed to evaluate, so the call fails in its place.
      oauth("", input);
    }
    if (basic != null) {
      byte[] pair = (basic.user().render(input) + ":" + basic.password(input)).getBytes(UTF_8);
      all.put("Authorization", "Basic " + Base64.getEncoder().encodeToString(pair));
    }
    all.putAll(headers.render(input, Map.of()));
    return all;
  }

  private static Login basic(YamlNode node, Scope scope) {
    return new Login(
        Phrase.of(node.get("user"), scope),
        node.get("password").isPresent()
            ? SignatureScheme.secret(node.get("password"), scope)
            : null);
  }

  private static Grant grant(YamlNode node, Common common) {
    node.keys("client", "secret", "sendAs", "fields", "headers");
    if (!common.urls().contains("token")) {
      node.reject("needs the token endpoint; add 'token' under urls");
    }
    Scope scope = common.account().without("now");
    node.get("fields").map();
    return new Grant(
        new Login(
            Phrase.of(node.get("client"), scope),
            SignatureScheme.secret(node.get("secret"), scope)),
        node.get("sendAs").choice(Sending.class).orElse(Sending.BASIC),
        Template.of(node.get("fields"), scope),
        Headers.of(node.get("headers"), scope));
  }
}

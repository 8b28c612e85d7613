package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import io.cardlane.yaml.YamlNode;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The {@code hmac} or {@code hash} of {@code auth}: a signature of each request, and its headers.
 */
record Signing(SignatureScheme scheme, Headers headers) {
  private static final String SIGNATURE = "signature";

  static Signing in(YamlNode auth, Common common, List<MappedCall> cardCalls) {
    YamlNode node = SignatureScheme.nodeIn(auth);
    Scope scope = common.account().with(request("", "https://host/"));
    Set<String> marks = new HashSet<>(SignatureScheme.DIGESTS.keySet());
    marks.add(SIGNATURE);
    Signing signing =
        new Signing(
            SignatureScheme.in(auth, common, scope, "headers"),
            Headers.of(node.get("headers"), scope.marking(marks)));
    if (signing.marks().noneMatch(SIGNATURE::equals)) {
      node.get("headers").reject("must carry the signature, like 'X-Signature: $signature'");
    }
    if (!cardCalls.isEmpty()
        && signing.coversBody()
        && signing.scheme.keyed()
        && signing.scheme.algorithm() != Hash.SHA256) {
      node.get("algorithm")
          .reject("must be sha256, the only HMAC that Secure Proxy computes over card data");
    }
    if (signing.coversBody() && cardCalls.stream().anyMatch(MappedCall::hasHolderInForm)) {
      node.reject(
          "cannot cover a form that holds $card.holder, because Secure Proxy cannot form-encode a name for a signature; leave the holder out, or send $buyer.name");
    }
    return signing;
  }

  Map<String, String> sign(Input account, String method, String url, String body) {
    Input input = account.with(request(method, url));
    Map<String, String> marks = SignatureScheme.marksOf(body, marks());
    marks.put(SIGNATURE, scheme.sign(input, marks));
    return headers.render(input, marks);
  }

  Exchange sign(Input account, SecureCall call, Card card, Function<Reply, Exchange> read) {
    if (!coversBody()) {
      sign(account, "POST", call.url(), "").forEach(call::header);
      return new Exchange.Secure(call, read);
    }
    return new Derivation(
            this,
            account.with(request("POST", call.url())),
            call,
            signedText(call.body(), card),
            read)
        .next(Map.of());
  }

  /** A form escapes its placeholders, which replaceTokens knows only as they were given. */
  private static String signedText(Body body, Card card) {
    String text = body.text();
    for (CardSlot slot : CardSlot.values()) {
      CardToken token = slot.of(card);
      if (body.isForm() && token != null) {
        text = text.replace(URLEncoder.encode(token.reveal(), UTF_8), token.reveal());
      }
    }
    return text;
  }

  private boolean coversBody() {
    return marks().anyMatch(mark -> !mark.equals(SIGNATURE));
  }

  private Stream<String> marks() {
    return Stream.concat(scheme.over().marks().stream(), headers.marks());
  }

  private static ObjectNode request(String method, String url) {
    int host = url.indexOf("://") + "://".length();
    int path = url.indexOf('/', host);
    ObjectNode variable = Body.object();
    variable
        .putObject("request")
        .put("method", method)
        .put("url", url)
        .put("host", url.substring(host, path))
        .put("path", url.substring(path));
    return variable;
  }

  /** Asks Secure Proxy for each digest in use, then for the signature, and then sends the call. */
  private record Derivation(
      Signing signing, Input input, SecureCall call, String body, Function<Reply, Exchange> read) {
    Exchange next(Map<String, CardToken> tokens) {
      try {
        return step(tokens);
      } catch (EvaluationException failure) {
        return Exchange.done(new Outcome.NotSent(Outcome.Cause.CREDENTIALS, failure.reason()));
      }
    }

    private Exchange step(Map<String, CardToken> tokens) {

      Optional<String> digest =
          signing
              .marks()
              .filter(
                  mark -> SignatureScheme.DIGESTS.containsKey(mark) && !tokens.containsKey(mark))
              .findFirst();
      if (digest.isPresent()) {
        return ask(
            digest.get(),
            requireNonNull(SignatureScheme.DIGESTS.get(digest.get())).forProxy(body),
            tokens);
      }
      Map<String, String> marks = new HashMap<>(Map.of(SignatureScheme.BODY, body));
      if (!tokens.containsKey(SIGNATURE)) {
        tokens.forEach((name, token) -> marks.put(name, token.reveal()));
        return ask(SIGNATURE, signing.scheme().forProxy(input, marks), tokens);
      }
      signing.headers().addTo(call, input, tokens);
      return new Exchange.Secure(call, read);
    }

    /** A resend signs another time, so a name is never used for two values. */
    private Exchange ask(String mark, JsonNode logic, Map<String, CardToken> tokens) {
      String name = mark + Hash.SHA256.hex(logic.toString()).substring(0, 8);
      return new Exchange.CustomToken(
          name,
          logic,
          token -> {
            Map<String, CardToken> more = new HashMap<>(tokens);
            more.put(mark, token);
            return next(more);
          });
    }
  }
}

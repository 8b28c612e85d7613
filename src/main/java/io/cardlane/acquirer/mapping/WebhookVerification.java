package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Signatures;
import io.cardlane.yaml.YamlNode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code webhooks.verify} block: a signature or a shared token, and perhaps a signed time. */
final class WebhookVerification {
  private static final long FIRST_MILLIS = 100_000_000_000L;
  private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");

  private final Template given;
  private final @Nullable SignatureScheme scheme;
  private final @Nullable Phrase token;
  private final @Nullable Phrase timestamp;

  WebhookVerification(YamlNode node, Common common, Scope webhook) {
    node.keys("hmac", "hash", "token", "given", "timestamp");
    Scope account = common.account().without("now");
    given = Expression.of(node.get("given"), webhook)::apply;
    scheme =
        SignatureScheme.nodeIn(node).isPresent()
            ? SignatureScheme.in(node, common, webhook.with(account.shape()))
            : null;
    token =
        node.get("token").isPresent() ? SignatureScheme.secret(node.get("token"), account) : null;
    timestamp =
        node.get("timestamp").isPresent() ? Phrase.of(node.get("timestamp"), webhook) : null;
    if ((scheme == null) == (token == null)) {
      node.reject("must hold one of hmac, hash and token");
    }
  }

  /** Whether a verified webhook's whole body is the acquirer's word. */
  boolean vouchesForBody() {
    return scheme == null || !scheme.over().marks().isEmpty();
  }

  /** Why the webhook cannot be believed, if it cannot. */
  Optional<String> objection(Input input, byte[] body, Instant now) {
    String text = new String(body, UTF_8);
    if (!Arrays.equals(text.getBytes(UTF_8), body)) {
      return Optional.of("the body is not UTF-8, so its signature cannot be checked");
    }
    String expected =
        scheme != null
            ? scheme.sign(input, SignatureScheme.marksOf(text, scheme.over().marks().stream()))
            : requireNonNull(token).render(input, this::present, Map.of());
    boolean hex = scheme != null && scheme.encoding() == SignatureScheme.Encoding.HEX;
    JsonNode offered = given.render(input);
    // While a key is rotated, a vendor may send one signature for each.
    boolean matches =
        (offered.isArray() ? offered.valueStream() : Stream.of(offered))
            .map(value -> value.asText("").strip())
            .anyMatch(
                value -> Signatures.match(expected, hex ? value.toLowerCase(Locale.ROOT) : value));
    if (!matches) {
      return Optional.of("the signature or token is missing or wrong");
    }
    return timestamp == null || Signatures.isFresh(seconds(timestamp.render(input)), now)
        ? Optional.empty()
        : Optional.of("the timestamp is missing or more than five minutes off");
  }

  /** Otherwise a merchant with no token would accept an empty one from anybody. */
  private String present(String value) {
    if (value.isBlank()) {
      throw new EvaluationException(
          requireNonNull(token).place(), "the merchant's credentials lack the webhook token");
    }
    return value;
  }

  private static long seconds(String time) {
    if (DIGITS.matcher(time).matches()) {
      long number = Long.parseLong(time);
      return number >= FIRST_MILLIS ? number / 1000 : number;
    }
    try {
      return OffsetDateTime.parse(time).toEpochSecond();
    } catch (DateTimeException unreadable) {
      return Long.MIN_VALUE;
    }
  }
}

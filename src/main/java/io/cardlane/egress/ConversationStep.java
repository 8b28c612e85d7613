package io.cardlane.egress;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.CardToken;
import io.cardlane.model.Lane;
import io.cardlane.model.SecureProxy;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One request of a conversation, and how the adapter goes on from its reply.
 *
 * @param lane whose breaker and bulkhead it passes
 * @param forAcquirer false if Secure Proxy itself answers it, so that it takes no bearer token
 */
record ConversationStep(
    Lane lane, OutboundRequest request, boolean forAcquirer, Function<Reply, Exchange> next) {
  /**
   * @param exchange any but {@link Exchange.Done}
   * @throws CallFailure if the request must not leave
   */
  static ConversationStep of(Exchange exchange, @Nullable SecureProxy proxy) {
    Lane lane = laneOf(exchange);
    if (exchange instanceof Exchange.Secure secure) {
      return new ConversationStep(
          lane, OutboundRequests.secure(secure.call(), proxy), true, secure.next());
    }
    if (exchange instanceof Exchange.Direct direct) {
      return new ConversationStep(
          lane, OutboundRequests.direct(direct.call()), true, direct.next());
    }
    Exchange.CustomToken custom = (Exchange.CustomToken) exchange;
    return new ConversationStep(
        lane,
        OutboundRequests.customToken(custom, proxy),
        false,
        reply -> custom.next().apply(placeholder(custom.name(), reply)));
  }

  /** Custom tokens exist only to prepare a secure call, so they count as that lane's. */
  static Lane laneOf(Exchange exchange) {
    return exchange instanceof Exchange.Secure || exchange instanceof Exchange.CustomToken
        ? Lane.SECURE
        : Lane.DIRECT;
  }

  private static CardToken placeholder(String name, Reply reply) {
    for (JsonNode created : reply.json().path("tokens")) {
      String placeholder = created.path("placeholder").asText("");
      if (reply.isSuccess()
          && name.equals(created.path("name").asText())
          && CardToken.appearsIn(placeholder)) {
        return new CardToken(placeholder);
      }
    }
    boolean refused = reply.status() / 100 == 4 && reply.status() != 408 && reply.status() != 429;
    throw new CallFailure(
        refused ? FailureKind.REFUSED_BY_PROXY : FailureKind.UNREACHABLE,
        "Secure Proxy made no custom token (HTTP " + reply.status() + ")");
  }
}

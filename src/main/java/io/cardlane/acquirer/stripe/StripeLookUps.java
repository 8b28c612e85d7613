package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** Finds an intent or a refund by the reference in its metadata, on which Stripe has no index. */
record StripeLookUps(StripeApi api) {
  private static final int MAX_PAGES = 10;
  private static final Duration BEFORE = Duration.ofMinutes(2);
  private static final Duration AFTER = Duration.ofMinutes(5);

  /** The search covers any time but lags; the list is current but has to be scanned. */
  Exchange intent(Caller caller, Charge charge) {
    String id = charge.receipt().id();
    if (id != null) {
      return read(caller, id, StripeReplies::intent);
    }
    Predicate<JsonNode> ours =
        intent ->
            carries(intent, charge.reference())
                && !charge.claimedIds().contains(intent.path("id").asText());
    // A search hit may be stale.
    Function<JsonNode, Exchange> reread =
        hit ->
            read(
                caller,
                hit.path("id").asText(),
                intent -> charge.asSought(StripeReplies.intent(intent)));
    String search =
        api.intents()
            + "/search?query="
            + Text.escape("metadata['reference']:'" + charge.reference() + "'");
    String window =
        api.intents()
            + "?limit=100&created%5Bgte%5D="
            + charge.sentAt().minus(BEFORE).getEpochSecond()
            + "&created%5Blte%5D="
            + charge.sentAt().plus(AFTER).getEpochSecond();
    return new Exchange.Direct(
        StripeApi.get(caller, search),
        reply -> {
          Exchange absent = Exchange.done(new Outcome.Absent());
          Exchange unscanned =
              isList(reply)
                  ? absent
                  : Exchange.done(new Outcome.Unknown("too many payments to scan, and no search"));
          return first(reply, ours)
              .map(reread)
              .orElseGet(
                  () -> new Scan(caller, window, ours, reread, absent, unscanned).from("", 1));
        });
  }

  Exchange refund(Caller caller, Operation operation, String intentId) {
    return new Scan(
            caller,
            api.refunds() + "?limit=100&payment_intent=" + Text.escape(intentId),
            refund -> carries(refund, operation.reference()),
            refund -> Exchange.done(StripeReplies.refund(refund)),
            Exchange.done(new Outcome.Absent()),
            Exchange.done(new Outcome.Unknown("too many refunds to scan")))
        .from("", 1);
  }

  Exchange read(Caller caller, String intentId, Function<JsonNode, Outcome> state) {
    return Exchange.send(
        StripeApi.get(caller, api.intent(intentId)),
        reply -> reply.isSuccess() ? state.apply(reply.json()) : StripeReplies.cannotTell(reply));
  }

  static boolean isList(Reply reply) {
    return reply.isSuccess() && reply.json().path("data").isArray();
  }

  private static boolean carries(JsonNode object, String reference) {
    return object.at("/metadata/reference").asText().equals(reference)
        && Fields.id(object.path("id")) != null;
  }

  private static Optional<JsonNode> first(Reply page, Predicate<JsonNode> wanted) {
    return isList(page)
        ? page.json().path("data").valueStream().filter(wanted).findFirst()
        : Optional.empty();
  }

  /** A walk through the pages of a list. */
  private record Scan(
      Caller caller,
      String url,
      Predicate<JsonNode> wanted,
      Function<JsonNode, Exchange> ifFound,
      Exchange ifAbsent,
      Exchange ifTooLong) {
    Exchange from(String cursor, int page) {
      return new Exchange.Direct(
          StripeApi.get(caller, url + cursor),
          reply ->
              isList(reply)
                  ? first(reply, wanted).map(ifFound).orElseGet(() -> after(reply.json(), page))
                  : Exchange.done(StripeReplies.cannotTell(reply)));
    }

    private Exchange after(JsonNode list, int page) {
      if (!list.path("has_more").asBoolean()) {
        return ifAbsent;
      }
      JsonNode items = list.path("data");
      String last = Fields.id(items.path(items.size() - 1).path("id"));
      return last == null || page == MAX_PAGES
          ? ifTooLong
          : from("&starting_after=" + Text.escape(last), page + 1);
    }
  }
}

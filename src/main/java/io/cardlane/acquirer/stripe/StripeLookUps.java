package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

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
          Function<List<JsonNode>, Exchange> pick =
              intents -> intents.stream().filter(ours).findFirst().map(reread).orElse(absent);
          List<JsonNode> hits = isList(reply) ? items(reply) : List.of();
          return hits.stream().anyMatch(ours)
              ? pick.apply(hits)
              : new Scan(caller, window, ours, pick, unscanned).start();
        });
  }

  Exchange refund(Caller caller, Operation operation, String intentId) {
    Predicate<JsonNode> ours = refund -> carries(refund, operation.reference());
    return new Scan(
            caller,
            refundsOf(intentId),
            ours,
            refunds ->
                Exchange.done(
                    refunds.stream()
                        .filter(ours)
                        .findFirst()
                        .map(StripeReplies::refund)
                        .orElse(new Outcome.Absent())),
            tooManyRefunds())
        .start();
  }

  Exchange totals(Caller caller, String intentId) {
    return new Exchange.Direct(
        StripeApi.get(caller, api.intent(intentId)),
        reply ->
            reply.isSuccess()
                ? totals(caller, intentId, reply.json(), Function.identity())
                : Exchange.done(StripeReplies.cannotTell(reply)));
  }

  /** An intent stays {@code succeeded} once it is refunded, so its refunds are read too. */
  Exchange capture(Caller caller, String intentId) {
    return new Exchange.Direct(
        StripeApi.get(caller, api.intent(intentId)),
        reply -> {
          Outcome effect =
              reply.isSuccess()
                  ? StripeReplies.effect(reply.json(), OperationKind.CAPTURE)
                  : StripeReplies.cannotTell(reply);
          return effect instanceof Outcome.Approved
              ? totals(
                  caller,
                  intentId,
                  reply.json(),
                  stated ->
                      stated instanceof Outcome.Totals totals
                          ? (totals.captured().exceeds(totals.refunded())
                              ? effect
                              : Outcomes.reversed())
                          : stated)
              : Exchange.done(effect);
        });
  }

  Exchange read(Caller caller, String intentId, Function<JsonNode, Outcome> state) {
    return Exchange.send(
        StripeApi.get(caller, api.intent(intentId)),
        reply -> reply.isSuccess() ? state.apply(reply.json()) : StripeReplies.cannotTell(reply));
  }

  static boolean isList(Reply reply) {
    return reply.isSuccess() && reply.json().path("data").isArray();
  }

  private Exchange totals(
      Caller caller, String intentId, JsonNode intent, Function<Outcome, Outcome> meaning) {
    StripeTotals amounts = StripeTotals.of(intent);
    if (amounts == null) {
      return Exchange.done(
          new Outcome.Unknown("the payment is being processed, or lacks an amount"));
    }
    Function<List<JsonNode>, Exchange> finish =
        refunds -> Exchange.done(meaning.apply(amounts.with(refunds)));
    // The cancel of a hold is listed as a refund, which it is not.
    return amounts.captured().isZero()
        ? finish.apply(List.of())
        : new Scan(caller, refundsOf(intentId), refund -> false, finish, tooManyRefunds()).start();
  }

  private String refundsOf(String intentId) {
    return api.refunds() + "?limit=100&payment_intent=" + Text.escape(intentId);
  }

  private static Exchange tooManyRefunds() {
    return Exchange.done(new Outcome.Unknown("too many refunds to scan"));
  }

  private static boolean carries(JsonNode object, String reference) {
    return object.at("/metadata/reference").asText().equals(reference)
        && Fields.id(object.path("id")) != null;
  }

  private static List<JsonNode> items(Reply page) {
    return page.json().path("data").valueStream().toList();
  }

  /** A walk through the pages of a list, to its end or to a page with the wanted item. */
  private record Scan(
      Caller caller,
      String url,
      Predicate<JsonNode> wanted,
      Function<List<JsonNode>, Exchange> next,
      Exchange ifTooLong) {
    Exchange start() {
      return from("", 1, List.of());
    }

    private Exchange from(String cursor, int page, List<JsonNode> earlier) {
      return new Exchange.Direct(
          StripeApi.get(caller, url + cursor),
          reply -> {
            if (!isList(reply)) {
              return Exchange.done(StripeReplies.cannotTell(reply));
            }
            List<JsonNode> read = Stream.concat(earlier.stream(), items(reply).stream()).toList();
            if (!reply.json().path("has_more").asBoolean() || read.stream().anyMatch(wanted)) {
              return next.apply(read);
            }
            String last = read.isEmpty() ? null : Fields.id(read.get(read.size() - 1).path("id"));
            return last == null || page == MAX_PAGES
                ? ifTooLong
                : from("&starting_after=" + Text.escape(last), page + 1, read);
          });
    }
  }
}

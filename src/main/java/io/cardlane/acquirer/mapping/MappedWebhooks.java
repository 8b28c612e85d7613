package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.yaml.YamlNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Currency;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The {@code webhooks} block. An event that is not verified is never more than a hint. */
final class MappedWebhooks {
  private static final int MAX_EVENTS = 1000;
  private static final List<Meaning> MEANINGS =
      List.of(
          Meaning.APPROVED, Meaning.DECLINED, Meaning.PENDING, Meaning.CHARGEBACK, Meaning.LOOK_UP);

  /**
   * @param kind the operation that the event is about; null for the payment itself
   */
  private record Event(OutcomeRule rule, @Nullable OperationKind kind) {}

  private final Set<String> headerNames = new HashSet<>();
  private final List<Event> events = new ArrayList<>();
  private final Units units;
  private final @Nullable WebhookVerification verification;
  private final @Nullable Expression list;
  private final String answer;

  MappedWebhooks(YamlNode node, Common common) {
    node.keys("verify", "list", "read", "events", "answer");
    units = common.units();
    Scope scope = Scope.EMPTY.reading(headerNames);
    verification =
        node.get("verify").isPresent()
            ? new WebhookVerification(node.get("verify"), common, scope)
            : null;
    list = node.get("list").isPresent() ? Expression.of(node.get("list"), scope) : null;
    answer = node.get("answer").text().orElse("");
    Details read = Details.of(node.get("read").keys(Details.OF_EVENT), Details.OF_EVENT, scope);
    for (YamlNode item :
        node.get("events").required("add a rule such as '- lookUp: true'").list()) {
      OperationKind kind = item.get("of").choice(OperationKind.class).orElse(null);
      OutcomeRule.of(item, MEANINGS, Details.OF_EVENT, scope, "of")
          .ifPresent(rule -> add(item, new Event(rule.inheriting(read), kind)));
    }
  }

  boolean announcePayments() {
    return events.stream()
        .anyMatch(event -> event.kind() == null && event.rule().meaning() != Meaning.CHARGEBACK);
  }

  Webhook.Reading read(Webhook webhook, Input account, Instant now, boolean verify) {
    JsonNode body = Content.of(webhook.json(), webhook.header("Content-Type"), webhook.body());
    Input input = account.with(Content.headers(headerNames, webhook::header)).on(body);
    try {
      Optional<String> objection =
          verification == null || !verify
              ? Optional.empty()
              : verification.objection(input, webhook.body(), now);
      if (objection.isPresent()) {
        return new Webhook.Rejected(objection.get());
      }
    } catch (EvaluationException failure) {
      return new Webhook.Rejected(failure.reason());
    }
    if (list == null ? !body.isObject() : !body.isContainerNode()) {
      return new Webhook.Malformed("the body is neither a JSON object nor a form");
    }
    try {
      JsonNode items =
          list == null ? JsonNodeFactory.instance.arrayNode().add(body) : list.apply(input);
      if (!items.isArray() || items.size() > MAX_EVENTS) {
        return new Webhook.Malformed("the body has no list of " + MAX_EVENTS + " events or fewer");
      }
      return new Webhook.Accepted(
          items.valueStream().flatMap(item -> notice(input.on(item), now).stream()).toList(),
          answer);
    } catch (EvaluationException failure) {
      return new Webhook.Malformed(failure.reason());
    }
  }

  private void add(YamlNode node, Event event) {
    Details details = event.rule().details();
    Meaning meaning = event.rule().meaning();
    boolean priced =
        details.has("currency") && (details.has("minorAmount") || details.has("majorAmount"));
    if (!details.has("reference") && !details.has("chargeId")) {
      node.reject("must name its payment; add reference or chargeId to it or to webhooks.read");
    } else if (meaning != Meaning.LOOK_UP
        && (verification == null || !verification.vouchesForBody())) {
      node.reject(
          "would believe a webhook that anyone could forge; add webhooks.verify (an hmac or hash must cover {$body}), or make this a lookUp rule");
    } else if (meaning.isResult() && event.kind() == null && !priced) {
      node.reject(
          "needs currency, and minorAmount or majorAmount, to be held against the payment's");
    }
    events.add(event);
  }

  private Optional<Notice> notice(Input input, Instant now) {
    return events.stream()
        .filter(event -> event.rule().condition().holds(input))
        .findFirst()
        .map(event -> notice(event, input, now));
  }

  private Notice notice(Event event, Input input, Instant now) {
    Details details = event.rule().details();
    String reference = Fields.id(details.get("reference", input));
    String chargeId = Fields.id(details.get("chargeId", input));
    if (reference == null && chargeId == null) {
      throw new EvaluationException(details.place(), "the event names no payment");
    }
    Notice.News news = news(event, input, chargeId);
    String eventId = Fields.id(details.get("eventId", input));
    if (eventId == null) {
      // Hints often have one body for every change, so an equal one is no repeat for long.
      String content =
          input.subject() + (news instanceof Notice.Hint ? "@" + now.getEpochSecond() : "");
      eventId = Hash.SHA256.hex(content);
    }
    return new Notice(eventId, reference, chargeId, news);
  }

  private Notice.News news(Event event, Input input, @Nullable String chargeId) {
    Meaning meaning = event.rule().meaning();
    if (meaning == Meaning.LOOK_UP) {
      return new Notice.Hint();
    }
    Details details = event.rule().details();
    Currency currency = Fields.currency(details.get("currency", input));
    Money amount = details.amount(input, units, currency);
    if (meaning == Meaning.CHARGEBACK) {
      return new Notice.Chargeback(amount);
    }
    if (event.kind() != null) {
      return new Notice.Operated(
          event.kind(),
          Fields.id(details.get("operationReference", input)),
          details.ofOperation(details.outcome(meaning, input, units, currency), input),
          amount,
          Expression.isTrue(details.get("late", input)));
    }
    Details named = details.has("id") ? details : details.with("id", chargeId);
    return amount == null
        ? new Notice.Hint()
        : new Notice.Authorized(named.outcome(meaning, input, units, currency), amount);
  }
}

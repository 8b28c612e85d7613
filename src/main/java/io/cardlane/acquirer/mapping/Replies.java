package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Currency;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A call's rules. Whatever a rule says, a reply that may not be the acquirer's own word on this
 * payment stays unknown: a careless rule must not double a charge or lose one.
 */
final class Replies {
  /**
   * What is known of the payment or operation that a reply is about.
   *
   * @param id the acquirer's id for it, if it has given one
   * @param needsId whether a success is useless without an id
   */
  record Subject(Currency currency, @Nullable String id, Set<String> claimedIds, boolean needsId) {}

  private record Search(Expression list, Expression where) {}

  private static final List<Class<?>> WEIGHTIEST_FIRST =
      List.of(
          Outcome.Approved.class,
          Outcome.Pending.class,
          Outcome.Unknown.class,
          Outcome.Declined.class);

  private final Set<String> headerNames = new HashSet<>();
  private final List<OutcomeRule> rules = new ArrayList<>();
  private final Purpose purpose;
  private final Units units;
  private final Details read;
  private final @Nullable Search search;

  Replies(YamlNode call, Purpose purpose, Common common) {
    this.purpose = purpose;
    this.units = common.units();
    // What rules read gets stored, so they see nothing that must not be.
    Scope scope =
        Scope.EMPTY
            .with(purpose.shape())
            .without("buyer", "card", "settings", "recipients")
            .with(status(0))
            .reading(headerNames);
    read = Details.of(call.get("read").keys(purpose.detailKeys()), purpose.detailKeys(), scope);
    YamlNode own =
        call.get("replies").required("add rules such as '- approved: .status == \"ok\"'");
    OutcomeRule.listOf(own, purpose.meanings(), purpose.detailKeys(), scope)
        .forEach(rule -> rules.add(rule.inheriting(read)));
    // A look-up that is refused says nothing of the payment.
    common.rules().stream()
        .filter(rule -> purpose.movesMoney() || rule.meaning() != Meaning.DECLINED)
        .forEach(rule -> rules.add(rule.inheriting(read)));
    headerNames.addAll(common.headerNames());
    boolean searches = call.get("list").isPresent() || call.get("where").isPresent();
    search =
        searches
            ? new Search(
                Expression.of(call.get("list"), scope), Expression.of(call.get("where"), scope))
            : null;
    if ((purpose == Purpose.AUTHORIZE || purpose == Purpose.FIND_CHARGE)
        && rules.stream()
            .anyMatch(rule -> rule.meaning() == Meaning.APPROVED && !rule.details().has("id"))) {
      call.get("read")
          .reject("must say where the acquirer's id for the payment is, like 'id: .id'");
    }
    if (rules.stream()
        .anyMatch(
            rule ->
                rule.meaning() == Meaning.FOUND && !TotalsDetails.areComplete(rule.details()))) {
      own.reject(
          "has a found rule that lacks units, held, captured, or both refunded and refunds; give each on the rule or under read");
    }
  }

  static ObjectNode status(int status) {
    return Body.object().put("status", status);
  }

  boolean canProveAbsence() {
    return search != null || rules.stream().anyMatch(rule -> rule.meaning() == Meaning.ABSENT);
  }

  /** Whether "absent" can rest on less than the acquirer's own code for it. */
  boolean infersAbsence() {
    return search != null
        || rules.stream()
            .anyMatch(rule -> rule.meaning() == Meaning.ABSENT && !rule.condition().restsOnCode());
  }

  Outcome read(Reply reply, Input request, Lane lane, Subject subject) {
    JsonNode body = Content.of(reply.json(), reply.header("Content-Type"), reply.body());
    Input input =
        request
            .with(status(reply.status()).setAll(Content.headers(headerNames, reply::header)))
            .on(body);
    try {
      if (search != null && reply.isSuccess() && body.isContainerNode()) {
        JsonNode items = search.list().apply(input);
        if (items.isArray()) {
          return among(items, search.where(), input, subject);
        }
      }
      for (OutcomeRule rule : rules) {
        if (mayApply(rule.meaning(), reply, body, lane)
            && rule.condition().holds(input)
            && !mayBeAnothers(rule, reply.status(), lane, input)) {
          return unlessClaimed(outcome(rule, input, subject), subject);
        }
      }
      return new Outcome.Unknown("no rule settles this reply with HTTP " + reply.status());
    } catch (EvaluationException failure) {
      return new Outcome.Unknown(failure.reason());
    }
  }

  private boolean mayApply(Meaning meaning, Reply reply, JsonNode body, Lane lane) {
    int status = reply.status();
    boolean parsed = body.isContainerNode();
    boolean empty = reply.body().length == 0;
    if (search != null && meaning.isResult()) {
      return false;
    }
    return switch (meaning) {
      case APPROVED -> reply.isSuccess() && (parsed || empty);
      case FOUND -> reply.isSuccess() && parsed;
      case PENDING -> !isFault(status) && (parsed || empty);
      case DECLINED ->
          !body.isEmpty() && (purpose.isLookUp() ? reply.isSuccess() : !isFault(status));
      case ABSENT ->
          (parsed && !isFault(status) && status != 401 && status != 403 && status != 429)
              || (empty && (status == 404 || status == 204));
      case BLOCKED -> lane == Lane.SECURE && status / 100 == 4;
      default -> parsed || empty || !reply.isSuccess();
    };
  }

  /**
   * A server error, and Secure Proxy's 400 and 403, can come from a machine between us and the
   * acquirer. A rule speaks for such a reply only if it would not match one with nothing in it.
   */
  private boolean mayBeAnothers(OutcomeRule rule, int status, Lane lane, Input input) {
    boolean doubtful =
        rule.meaning().isResult()
            ? lane == Lane.SECURE && (status == 400 || status == 403)
            : purpose.movesMoney() && isFault(status) && rule.meaning() != Meaning.UNKNOWN;
    return doubtful && rule.condition().holds(input.on(Body.object()));
  }

  private static boolean isFault(int status) {
    return status >= 500 || status == 408;
  }

  private Outcome among(JsonNode items, Expression where, Input reply, Subject subject) {
    List<Outcome> found = new ArrayList<>();
    for (JsonNode item : items) {
      Input input = reply.on(item);
      String id = Fields.id(read.get("id", input));
      if (read.has("id") && id == null) {
        return new Outcome.Unknown("a listed item has no id");
      }
      boolean named = id != null && subject.id() != null;
      if (named
          ? Objects.equals(id, subject.id())
          : (id == null || !subject.claimedIds().contains(id)) && where.holds(input)) {
        Outcome outcome = ofItem(input, subject);
        // A refused operation that we never heard of may be an earlier one of the same amount.
        if (named || purpose == Purpose.FIND_CHARGE || !(outcome instanceof Outcome.Declined)) {
          found.add(outcome);
        }
      }
    }
    return found.stream()
        .min(Comparator.comparingInt(outcome -> WEIGHTIEST_FIRST.indexOf(outcome.getClass())))
        .orElse(
            subject.id() == null
                ? new Outcome.Absent()
                : new Outcome.Unknown("what the acquirer accepted is not listed yet"));
  }

  private Outcome ofItem(Input item, Subject subject) {
    return rules.stream()
        .filter(
            rule ->
                (rule.meaning().isResult() || rule.meaning() == Meaning.UNKNOWN)
                    && rule.condition().holds(item))
        .findFirst()
        .map(rule -> outcome(rule, item, subject))
        .orElse(new Outcome.Unknown("no rule settles the listed item"));
  }

  private Outcome outcome(OutcomeRule rule, Input input, Subject subject) {
    Outcome outcome = rule.details().outcome(rule.meaning(), input, units, subject.currency());
    if (purpose == Purpose.OPERATE || purpose == Purpose.FIND_OPERATION) {
      outcome = rule.details().ofOperation(outcome, input);
    }
    boolean nameless = outcome instanceof Outcome.Approved && idOf(outcome) == null;
    return nameless && subject.needsId() && rule.details().has("id")
        ? new Outcome.Unknown(rule.details().place() + ": the reply has no id")
        : outcome;
  }

  private Outcome unlessClaimed(Outcome outcome, Subject subject) {
    String id = idOf(outcome);
    if (!purpose.isLookUp() || id == null || !subject.claimedIds().contains(id)) {
      return outcome;
    }
    // One reply names one operation; ours may exist beside it, so this proves no absence.
    return purpose == Purpose.FIND_CHARGE
        ? new Outcome.Absent()
        : new Outcome.Unknown("the look-up found another operation");
  }

  private static @Nullable String idOf(Outcome outcome) {
    if (outcome instanceof Outcome.Approved approved) {
      return approved.receipt().id();
    }
    if (outcome instanceof Outcome.Pending pending) {
      return pending.receipt().id();
    }
    return outcome instanceof Outcome.Declined declined ? declined.receipt().id() : null;
  }
}

package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.Currency;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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

  private final Set<String> headerNames = new HashSet<>();
  private final List<OutcomeRule> rules = new ArrayList<>();
  private final Purpose purpose;
  private final Units units;
  private final Template keep;
  private final @Nullable Search search;

  Replies(YamlNode call, Position position, Common common) {
    this.purpose = position.purpose();
    this.units = common.units();
    Scope scope =
        Scope.EMPTY
            .with(position.shape())
            .without(CallVariables.PERSONAL)
            .with(status(0))
            .reading(headerNames);
    Details read =
        Details.of(call.get("read").keys(purpose.detailKeys()), purpose.detailKeys(), scope);
    keep = Template.of(call.get("keep"), scope);
    YamlNode own =
        call.get("replies").required("add rules such as '- approved: .status == \"ok\"'");
    OutcomeRule.listOf(own, purpose.meanings(), purpose.detailKeys(), scope)
        .forEach(rule -> rules.add(rule.inheriting(read)));
    // A refused look-up says nothing of the payment, and a refused commit nothing of its hold.
    boolean errorsDecline = purpose.movesMoney() && !position.afterMoney();
    common.rules().stream()
        .filter(rule -> errorsDecline || rule.meaning() != Meaning.DECLINED)
        .forEach(rule -> rules.add(rule.inheriting(read)));
    headerNames.addAll(common.headerNames());
    boolean searches =
        Stream.of("list", "where", "nextPage").anyMatch(key -> call.get(key).isPresent());
    search = searches ? new Search(call, purpose, read, scope) : null;
    if (says(Meaning.NEXT) && !call.get("then").isPresent()) {
      own.reject("has a next rule and no call to go on to; add one under 'then'");
    }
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
    return search != null || says(Meaning.ABSENT);
  }

  /** Whether "absent" can rest on less than the acquirer's own code for it. */
  boolean infersAbsence() {
    return search != null
        || rules.stream()
            .anyMatch(rule -> rule.meaning() == Meaning.ABSENT && !rule.condition().restsOnCode());
  }

  Reading read(Reply reply, Input request, Lane lane, Subject subject, Search.Progress progress) {
    JsonNode body = Content.of(reply.json(), reply.header("Content-Type"), reply.body());
    Input input =
        request
            .with(status(reply.status()).setAll(Content.headers(headerNames, reply::header)))
            .on(body);
    try {
      if (search != null && reply.isSuccess() && body.isContainerNode()) {
        Optional<Reading> listed =
            search.read(input, subject, progress, item -> ofItem(item, subject));
        if (listed.isPresent()) {
          return listed.get();
        }
      }
      if (progress.pages() > 0) {
        return Reading.unknown("a later page came as HTTP " + reply.status() + ", with no list");
      }
      for (OutcomeRule rule : rules) {
        if (mayApply(rule.meaning(), reply, body, lane)
            && rule.condition().holds(input)
            && !mayBeAnothers(rule, reply.status(), lane, input)) {
          return rule.meaning() == Meaning.NEXT
              ? next(input)
              : new Reading.Ended(unlessClaimed(outcome(rule, input, subject), subject));
        }
      }
      return Reading.unknown("no rule settles this reply with HTTP " + reply.status());
    } catch (EvaluationException failure) {
      return Reading.unknown(failure.reason());
    }
  }

  private boolean says(Meaning meaning) {
    return rules.stream().anyMatch(rule -> rule.meaning() == meaning);
  }

  private Reading next(Input reply) {
    ObjectNode variables = Body.object().set("previous", reply.subject());
    ObjectNode kept = variables.putObject("kept");
    Stream.of(reply.variables().get("kept"), keep.render(reply))
        .filter(ObjectNode.class::isInstance)
        .forEach(values -> kept.setAll((ObjectNode) values));
    return new Reading.Next(variables);
  }

  private boolean mayApply(Meaning meaning, Reply reply, JsonNode body, Lane lane) {
    int status = reply.status();
    boolean parsed = body.isContainerNode();
    boolean empty = reply.body().length == 0;
    if (search != null && (meaning.isResult() || meaning == Meaning.NEXT)) {
      return false;
    }
    return switch (meaning) {
      case APPROVED -> reply.isSuccess() && (parsed || empty);
      case FOUND -> reply.isSuccess() && parsed;
      case PENDING -> !isFault(status) && (parsed || empty);
      case DECLINED ->
          !body.isEmpty() && (purpose.isLookUp() ? reply.isSuccess() : !isFault(status));
      case ABSENT -> (parsed && wasRead(status)) || (empty && (status == 404 || status == 204));
      case NEXT -> (parsed || empty) && wasRead(status);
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
        (rule.meaning().isResult() || rule.meaning() == Meaning.NEXT)
            ? lane == Lane.SECURE && (status == 400 || status == 403)
            : purpose.movesMoney() && isFault(status) && rule.meaning() != Meaning.UNKNOWN;
    return doubtful && rule.condition().holds(input.emptied());
  }

  private static boolean isFault(int status) {
    return status >= 500 || status == 408;
  }

  /** Whether the acquirer got as far as the request's subject. */
  private static boolean wasRead(int status) {
    return !isFault(status) && status != 401 && status != 403 && status != 429;
  }

  private Reading ofItem(Input item, Subject subject) {
    for (OutcomeRule rule : rules) {
      Meaning meaning = rule.meaning();
      if ((meaning.isResult() || meaning == Meaning.UNKNOWN || meaning == Meaning.NEXT)
          && rule.condition().holds(item)) {
        return meaning == Meaning.NEXT
            ? next(item)
            : new Reading.Ended(outcome(rule, item, subject));
      }
    }
    return Reading.unknown("no rule settles the listed item");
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

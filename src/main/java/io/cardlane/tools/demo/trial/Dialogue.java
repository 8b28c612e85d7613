package io.cardlane.tools.demo.trial;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.payment.rules.Findings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One thing asked of the adapter: the calls that it took, and how a mapping decided. Not masked.
 */
final class Dialogue {
  /**
   * @param replyHeaders only those that the adapter read
   */
  record Call(
      String method,
      String url,
      Map<String, String> headers,
      @Nullable Body body,
      Reply reply,
      Map<String, String> replyHeaders) {}

  /** As a mapping names it, such as {@code refund.lookUp}. */
  final String step;

  /** An {@link Authorization}, an {@link Operation} or a {@link Charge}. */
  final Record subject;

  final List<Call> calls = new CopyOnWriteArrayList<>();
  final List<Evaluation> evaluations = new CopyOnWriteArrayList<>();
  volatile Outcome outcome = new Outcome.Unknown("no reply came");

  /** The adapter has read its last reply. */
  volatile boolean ended;

  /** The adapter answered at once, with no call. */
  volatile boolean unasked;

  Dialogue(String step, Record subject) {
    this.step = step;
    this.subject = subject;
  }

  @Nullable String id() {
    return Findings.receipt(outcome).id();
  }

  boolean isAlive() {
    return Findings.isAlive(outcome);
  }

  @Nullable Money statedAmount() {
    return outcome instanceof Outcome.Approved approved ? approved.amount() : null;
  }

  String lastReply() {
    return calls.isEmpty() ? "" : new String(calls.get(calls.size() - 1).reply().body(), UTF_8);
  }

  /** Whether the last reply holds this id anywhere. */
  boolean names(String id) {
    return Pattern.compile("(?<!\\w)" + Pattern.quote(id) + "(?!\\w)").matcher(lastReply()).find();
  }

  Optional<Evaluation> last(Predicate<Evaluation> wanted) {
    return evaluations.stream().filter(wanted).reduce((earlier, later) -> later);
  }

  String describe() {
    if (outcome instanceof Outcome.Declined declined) {
      return "declined with " + declined.code() + ": " + declined.message();
    }
    if (outcome instanceof Outcome.NotSent notSent) {
      return "not sent: " + notSent.reason();
    }
    return outcome instanceof Outcome.Unknown unknown
        ? "unknown: " + unknown.reason()
        : outcome.label();
  }
}

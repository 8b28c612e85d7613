package io.cardlane.tools.demo.trial;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sends what the connector never would, to see the acquirer's guards and refusals. */
record GuardSteps(Examiner exam) {
  private static final Pattern REFUSAL =
      Pattern.compile("(?i):\\s*\"[\\w -]*(?:declin|reject|refus|fail|denied|error|invalid)");

  /** Sends the same call again, where the adapter says that this cannot double it. */
  Grade repeat(Sale sale, Dialogue sent) {
    Dialogue again =
        sent.subject instanceof Authorization payment
            ? exam.ask(proxy(sale), (adapter, caller) -> adapter.authorize(caller, payment))
            : exam.ask((adapter, caller) -> adapter.perform(caller, (Operation) sent.subject));
    if (again.isAlive() && !Objects.equals(again.id(), sent.id())) {
      return Grade.failed(
          "one reference was done twice, as " + sent.id() + " and " + again.id(),
          exam.advice.onRequest(
              again, "supports calls this idempotent, but the acquirer does not take its key"));
    }
    return Grade.ok(
        again.isAlive() ? "the same result came back" : "turned away, " + again.describe());
  }

  /**
   * An operation that cannot be done must not read as done.
   *
   * @param amountsStated whether the acquirer has confirmed the amounts that make it impossible
   */
  Grade refuse(Operation impossible, boolean amountsStated) {
    Dialogue sent = exam.ask((adapter, caller) -> adapter.perform(caller, impossible));
    if (sent.outcome instanceof Outcome.Pending) {
      return Grade.accepted("the acquirer has it, and may still refuse it");
    }
    if (!sent.isAlive()) {
      return Grade.ok(sent.describe());
    }
    if (REFUSAL.matcher(sent.lastReply()).find()) {
      return Grade.failed(
          "a refusal is taken for a success",
          exam.advice.onRule(sent, "this rule holds for a refusal too"));
    }
    return amountsStated
        ? Grade.accepted("this sandbox approves it, so no refusal was seen")
        : Grade.failed(
            "there was money left, and nothing reads the amounts that moved",
            exam.advice.onRequest(
                sent,
                "the capture or the cancel did not do what was asked, or a refund returned less; check their fields, and read minorAmount or majorAmount"));
  }

  private static @Nullable SecureProxy proxy(Sale sale) {
    JsonNode create = sale.purchase.request();
    return create.has("secureProxyUrl")
        ? new SecureProxy(
            new Secret(create.path("secureProxyUrl").asText()),
            new Secret(create.path("secureProxyTokensURL").asText()))
        : null;
  }
}

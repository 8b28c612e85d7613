package io.cardlane.tools.doctor;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.WebhookRegistry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Outcome;
import java.time.Clock;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Checks and makes a webhook's registration, at an acquirer that takes it through its API. */
record WebhookChecks(String publicUrl, Policy policy, Egress egress, Clock clock) {
  private static final String STEP = "webhook";

  /** Payments are looked up without it, only later, so a missing webhook is a warning. */
  Check check(String merchant, Account account, WebhookRegistry registry) {
    String who = merchant + " at " + account.acquirer().name();
    Optional<String> unlisted =
        unlisted(registry.endpoints().stream().filter(endpoint -> endpoint.method().equals("GET")));
    if (unlisted.isPresent()) {
      return Check.skipped(STEP, who + ": the allowlist has no entry for " + unlisted.get());
    }
    Outcome found = ask(merchant, account, registry::check);
    String command = "`cardlane webhook register " + merchant;
    if (found instanceof Outcome.Approved) {
      return Check.ok(STEP, who + ": registered");
    }
    if (found instanceof Outcome.Absent) {
      return Check.warning(STEP, who + ": none is registered", command + "` registers it");
    }
    return found instanceof Outcome.Declined
        ? Check.warning(
            STEP, who + ": another URL is registered", command + " --replace` takes its place")
        : Check.warning(
            STEP, who + ": " + reason(found), "check that the client may read webhooks");
  }

  /** Reads first, because another system of the merchant's may depend on what is registered. */
  Check register(String merchant, Account account, WebhookRegistry registry, boolean replace) {
    String who = merchant + " at " + account.acquirer().name();
    Optional<String> unlisted = unlisted(registry.endpoints().stream());
    if (unlisted.isPresent()) {
      return Check.failed(
          STEP,
          who + ": the allowlist has no entry for " + unlisted.get(),
          "add one in the direct lane");
    }
    Outcome outcome = ask(merchant, account, registry::check);
    if (outcome instanceof Outcome.Declined && !replace) {
      return Check.failed(
          STEP,
          who + ": another URL is registered",
          "--replace takes its place; whatever listens there then gets no more webhooks");
    }
    if (outcome instanceof Outcome.Absent || outcome instanceof Outcome.Declined) {
      outcome = ask(merchant, account, registry::register);
    }
    return outcome instanceof Outcome.Approved
        ? Check.ok(STEP, who + ": " + url(merchant, account) + " is registered")
        : Check.failed(
            STEP,
            who + ": " + reason(outcome),
            "check that the client may read and write webhooks, and that the acquirer can reach "
                + url(merchant, account));
  }

  private Optional<String> unlisted(Stream<Endpoint> endpoints) {
    return endpoints
        .filter(
            endpoint ->
                !policy
                    .decide(endpoint.lane(), endpoint.method(), Target.parse(endpoint.url()))
                    .allowed())
        .map(endpoint -> endpoint.method() + " " + endpoint.url())
        .reduce((one, other) -> one + " and " + other);
  }

  private Outcome ask(String merchant, Account account, BiFunction<Caller, String, Exchange> call) {
    return requireNonNull(
            egress
                .run(
                    new OutboundCall(merchant, null, STEP, account, null),
                    () ->
                        call.apply(
                            new Caller(account.credentials(), clock.instant()),
                            url(merchant, account)))
                .block())
        .outcome();
  }

  private String url(String merchant, Account account) {
    return publicUrl
        + "/webhooks/"
        + Text.escape(account.acquirer().name())
        + "/"
        + Text.escape(merchant);
  }

  private static String reason(Outcome outcome) {
    if (outcome instanceof Outcome.Declined declined) {
      return "refused (" + declined.code() + ")";
    }
    if (outcome instanceof Outcome.NotSent notSent) {
      return notSent.reason();
    }
    return outcome instanceof Outcome.Unknown unknown ? unknown.reason() : outcome.label();
  }
}

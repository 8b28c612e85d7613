package io.cardlane.acquirer;

import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One acquirer's wire format. Every method is pure: it describes calls, and egress makes them. */
public interface Adapter {
  Capabilities capabilities();

  /** Every URL that it may call, token URL included, for the allowlist's checks. */
  List<Endpoint> endpoints();

  /** The keys of a route's {@code credentials}, the client's id first and its secret second. */
  List<Credentials.Field> credentials();

  /**
   * The forms that {@code doctor} holds credentials to, which finds a mistake that no call would.
   */
  default List<Credentials.Form> credentialForms() {
    return List.of();
  }

  /** With a grant, egress adds a cached bearer token to every call. */
  default Optional<OAuthGrant> oauth(Credentials credentials) {
    return Optional.empty();
  }

  /** Places a hold, or starts a pending payment. */
  Exchange authorize(Caller caller, Authorization authorization);

  /** Captures, cancels or refunds. "Already done" is Unknown, which a look-up then settles. */
  Exchange perform(Caller caller, Operation operation);

  /** The time that the acquirer wants between two cancels or refunds of one payment. */
  default Duration refundGap() {
    return Duration.ZERO;
  }

  /** The authorisation's state now, by our reference if the acquirer's id is not yet known. */
  Exchange lookUp(Caller caller, Charge charge);

  /** Whether an operation took effect: Approved, Declined, Pending, Absent or Unknown. */
  Exchange lookUp(Caller caller, Operation operation);

  /**
   * What the acquirer holds, took and gave back on this authorisation, whoever asked for it: {@link
   * Outcome.Totals}, or Unknown. An adapter that cannot tell makes no call.
   */
  default Exchange totals(Caller caller, Charge charge) {
    return Exchange.done(new Outcome.Unknown("this acquirer states no totals"));
  }

  /** How the acquirer's own export is read, where it has one in CSV. */
  default Optional<StatementLayout> statementLayout() {
    return Optional.empty();
  }

  /** The receipt's note that holds what statements call a payment, where that is not its id. */
  default Optional<String> statementNote() {
    return Optional.empty();
  }

  /**
   * The look-ups whose Absent may rest on a bare 404 or an empty list, as a wrong URL or filter
   * would give too. Each proves absence only after it has found something that is known to exist.
   */
  default Set<LookUp> infersAbsence() {
    return Set.of();
  }

  /** Changes whenever the look-ups may work differently, so that they are tried again. */
  default String revision() {
    return endpoints().toString();
  }

  /**
   * Undoes, by our reference, an authorisation whose fate is unknown. Used where {@link
   * Capabilities.Trait#PROVES_ABSENCE} is missing. Approved means the acquirer took the reversal.
   */
  default Exchange reverse(Caller caller, Charge charge) {
    return Exchange.done(new Outcome.Unknown("this acquirer cannot reverse by reference"));
  }

  /** A harmless direct call that is Approved if the acquirer accepts these credentials. */
  Exchange probe(Caller caller);

  /** Present where webhooks are registered through the API, and not in a portal. */
  default Optional<WebhookRegistry> webhookRegistry() {
    return Optional.empty();
  }

  /** Verifies and reads a webhook. */
  default Webhook.Reading read(Caller caller, Webhook webhook) {
    return new Webhook.Rejected("this acquirer sends no webhooks");
  }
}

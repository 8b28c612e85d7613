package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.mapping.Replies.Subject;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns each command into the first call of the mapping that applies to it. */
final class MappedAdapter implements Adapter {
  private final Mapping mapping;
  private final AdapterType.Setup setup;
  private final CallVariables variables;
  private final Set<LookUp> inferringAbsence;
  private final String revision;
  private final Input blank;
  private final boolean verifiesWebhooks;

  /**
   * @param blank what every input starts from
   */
  MappedAdapter(Mapping mapping, AdapterType.Setup setup, Input blank, boolean verifiesWebhooks) {
    this.verifiesWebhooks = verifiesWebhooks;
    this.blank = blank;
    this.mapping = mapping;
    this.setup = setup;
    this.variables = new CallVariables(mapping.units, mapping.variables::contains);
    this.inferringAbsence = mapping.inferringAbsence();
    this.revision =
        Hash.SHA256.hex(
            mapping.text
                + setup.live()
                + new TreeMap<>(setup.urls())
                + new TreeMap<>(setup.options()));
  }

  @Override
  public Capabilities capabilities() {
    return mapping.capabilities;
  }

  @Override
  public List<Endpoint> endpoints() {
    Map<String, Endpoint> distinct = new LinkedHashMap<>();
    Stream<Endpoint> token =
        mapping.auth.usesOauth()
            ? Stream.of(new Endpoint(Lane.DIRECT, "POST", setup.url("token"), "OAuth token"))
            : Stream.empty();
    Stream.concat(mapping.calls().map(call -> call.endpoint(setup)), token)
        .forEach(
            endpoint ->
                distinct.putIfAbsent(
                    endpoint.lane() + endpoint.method() + endpoint.url(), endpoint));
    return List.copyOf(distinct.values());
  }

  @Override
  public List<Credentials.Field> credentials() {
    return Collections.unmodifiableList(mapping.credentials);
  }

  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    try {
      return mapping.auth.usesOauth()
          ? mapping.auth.oauth(setup.url("token"), account(credentials))
          : Optional.empty();
    } catch (EvaluationException reportedByEachCall) {
      return Optional.empty();
    }
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    if (card == null && payment.method().isCard()) {
      return Outcomes.noCard();
    }
    Subject subject = new Subject(payment.amount().currency(), null, Set.of(), true);
    return command(
        payment.amount(),
        "this payment",
        () ->
            send(
                mapping.authorize,
                input(caller, variables.of(payment, caller.now())),
                card,
                subject));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    Exchange exchange =
        command(
            operation.amount(),
            "this " + operation.kind().label(),
            () ->
                send(
                    mapping.calls(operation.kind()),
                    input(caller, variables.of(operation)),
                    null,
                    subject(operation)));
    boolean unbuilt =
        exchange instanceof Exchange.Done done && done.outcome() instanceof Outcome.NotSent;
    return unbuilt && operation.charge().receipt().id() == null ? Outcomes.unnamed() : exchange;
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return query(
        "look-up",
        () ->
            send(mapping.lookUp, input(caller, variables.of(charge)), null, subject(charge, true)));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return query(
        "look-up for this " + operation.kind().label(),
        () -> {
          Input input = input(caller, variables.of(operation));
          return MappedCall.first(mapping.calls(operation.kind()), input)
              .flatMap(call -> send(call.lookUps, input, null, subject(operation)));
        });
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    return query(
        "totals",
        () ->
            send(
                mapping.totals, input(caller, variables.of(charge)), null, subject(charge, false)));
  }

  @Override
  public Set<LookUp> infersAbsence() {
    return inferringAbsence;
  }

  @Override
  public String revision() {
    return revision;
  }

  @Override
  public Exchange reverse(Caller caller, Charge charge) {
    return query(
        "reversal",
        () ->
            send(
                mapping.reverse,
                input(caller, variables.of(charge)),
                null,
                subject(charge, false)));
  }

  /** With no probe of its own, a mapping asks for a payment that does not exist. */
  @Override
  public Exchange probe(Caller caller) {
    Charge nothing = CallVariables.sampleCharge(caller.now());
    List<MappedCall> calls = mapping.probe.isEmpty() ? mapping.lookUp : mapping.probe;
    return probing(
        query(
            "probe or look-up by reference",
            () ->
                send(calls, input(caller, variables.of(nothing)), null, subject(nothing, false))));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return mapping.webhooks == null
        ? new Webhook.Rejected("the mapping describes no webhooks")
        : mapping.webhooks.read(
            webhook, account(caller.credentials()), caller.now(), verifiesWebhooks);
  }

  MappingInspector inspector() {
    return new MappingInspector(mapping, setup);
  }

  private static Exchange probing(Exchange exchange) {
    if (!(exchange instanceof Exchange.Direct direct)) {
      return exchange;
    }
    return new Exchange.Direct(
        direct.call(),
        reply -> {
          Exchange next = direct.next().apply(reply);
          return next instanceof Exchange.Done done
              ? Exchange.done(probed(reply, done.outcome()))
              : probing(next);
        });
  }

  private static Outcome probed(Reply reply, Outcome outcome) {
    if (outcome instanceof Outcome.Absent) {
      return new Outcome.Approved(Receipt.NONE);
    }
    return outcome instanceof Outcome.Unknown ? Outcomes.unrecognized(reply, Lane.DIRECT) : outcome;
  }

  private static Exchange command(
      Money amount, String what, Supplier<Optional<Exchange>> exchange) {
    try {
      return exchange
          .get()
          .orElseGet(
              () ->
                  Exchange.done(
                      new Outcome.Declined("not-mapped", "The mapping has no call for " + what)));
    } catch (ArithmeticException wouldRound) {
      return Outcomes.inexpressible(amount);
    } catch (EvaluationException failure) {
      return Exchange.done(new Outcome.NotSent(Outcome.Cause.CREDENTIALS, failure.reason()));
    }
  }

  private static Exchange query(String what, Supplier<Optional<Exchange>> exchange) {
    try {
      return exchange
          .get()
          .orElseGet(() -> Exchange.done(new Outcome.Unknown("the mapping has no " + what)));
    } catch (ArithmeticException wouldRound) {
      return Exchange.done(new Outcome.Unknown("the acquirer's units cannot express the amount"));
    } catch (EvaluationException failure) {
      return Exchange.done(new Outcome.Unknown(failure.reason()));
    }
  }

  private Optional<Exchange> send(
      List<MappedCall> calls, Input input, @Nullable Card card, Subject subject) {
    return new CallRow(mapping.auth, setup, subject, card, false).begin(calls, input);
  }

  private Input account(Credentials credentials) {
    return blank.with(CallVariables.account(mapping.credentials, credentials, setup.live()));
  }

  private Input input(Caller caller, ObjectNode command) {
    return account(caller.credentials()).with(command.setAll(variables.now(caller.now())));
  }

  private static Subject subject(Charge charge, boolean needsId) {
    return new Subject(
        charge.amount().currency(), charge.receipt().id(), charge.claimedIds(), needsId);
  }

  /** A refund without its id could later be taken for another of the same amount. */
  private static Subject subject(Operation operation) {
    return new Subject(
        operation.amount().currency(),
        operation.receipt().id(),
        operation.charge().claimedIds(),
        operation.kind() == OperationKind.REFUND);
  }
}

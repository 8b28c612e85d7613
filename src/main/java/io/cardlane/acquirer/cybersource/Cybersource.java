package io.cardlane.acquirer.cybersource;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Credentials.Field;
import io.cardlane.acquirer.Credentials.Role;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Builds Cybersource's calls. */
final class Cybersource implements Adapter {
  /** Time for the search to catch up; a reversal by reference needs one minute at least. */
  private static final Duration SEARCH_WAIT = Duration.ofMinutes(5);

  private static final Duration CLOCK_ALLOWANCE = Duration.ofMinutes(2);

  private static final Capabilities CAPABILITIES =
      new Capabilities(
          CybersourceBodies.METHODS,
          Set.of(),
          24,
          SEARCH_WAIT,
          Set.of(Trait.REFUNDS, Trait.WALLETS, Trait.EXPERIMENTAL));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field("merchantId", Role.ACCOUNT, true, "The merchant id"),
          new Field("sharedSecret", Role.SECRET, true, "The REST shared secret, in Base64"),
          new Field("keyId", Role.SETTING, true, "That secret's key id"));
  private static final String HAL = "application/hal+json";
  private static final String SEARCHES = "/tss/v2/searches";
  private static final String VERDICTS = "/reporting/v3/conversion-details";

  private final String api;
  private final Signer signer;
  private final Processor processor;
  private final boolean voidsLostOperations;

  Cybersource(String api, Signer signer, Processor processor, boolean voidsLostOperations) {
    this.api = api;
    this.signer = signer;
    this.processor = processor;
    this.voidsLostOperations = voidsLostOperations;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    List<Endpoint> endpoints =
        new ArrayList<>(
            List.of(
                new Endpoint(Lane.SECURE, "POST", api + "/pts/v2/payments", "Card authorisation"),
                new Endpoint(Lane.DIRECT, "POST", api + "/pts/v2/payments/*/captures", "Capture"),
                new Endpoint(Lane.DIRECT, "POST", api + "/pts/v2/payments/*/reversals", "Cancel"),
                new Endpoint(Lane.DIRECT, "POST", api + "/pts/v2/captures/*/refunds", "Refund"),
                new Endpoint(Lane.DIRECT, "POST", api + "/pts/v2/reversals", "Cancel by reference"),
                new Endpoint(Lane.DIRECT, "POST", api + SEARCHES, "Look-up by reference"),
                new Endpoint(Lane.DIRECT, "GET", api + VERDICTS, "Verdicts of fraud reviews")));
    if (voidsLostOperations) {
      endpoints.add(
          new Endpoint(
              Lane.DIRECT, "POST", api + "/pts/v2/voids", "Void of a lost capture or refund"));
    }
    return List.copyOf(endpoints);
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  @Override
  public List<Credentials.Form> credentialForms() {
    return List.of(
        new Credentials.Form("merchantId", "[!-~]+", "written with no spaces"),
        new Credentials.Form("sharedSecret", "\\s*[A-Za-z0-9+/]+={0,2}\\s*", "Base64 text"),
        new Credentials.Form(
            "keyId", "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}", "a UUID"));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    if (card == null) {
      return Outcomes.noCard();
    }
    SecureCall call =
        CybersourceBodies.payment(api + "/pts/v2/payments", payment, card, processor)
            .header("Accept", HAL);
    return signer.send(
        caller, call, reply -> Exchange.done(CybersourceReplies.authorization(reply)));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    Receipt charge = operation.charge().receipt();
    OperationKind kind = operation.kind();
    String id =
        kind == OperationKind.REFUND
            ? charge.notes().get(CybersourceReplies.CAPTURE_ID)
            : charge.id();
    if (id == null) {
      return Outcomes.unnamed();
    }
    String path =
        switch (kind) {
          case CAPTURE -> "/payments/" + Text.escape(id) + "/captures";
          case CANCEL -> "/payments/" + Text.escape(id) + "/reversals";
          case REFUND -> "/captures/" + Text.escape(id) + "/refunds";
        };
    return command(
        caller,
        path,
        CybersourceBodies.operation(operation),
        reply -> CybersourceReplies.operation(reply, kind));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return search(
        caller,
        charge.reference(),
        rows -> {
          Outcome found = rows.authorization(charge);
          return found instanceof Outcome.Pending review
              ? verdict(caller, charge, review)
              : Exchange.done(found);
        });
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return search(
        caller,
        operation.charge().reference(),
        rows ->
            voidsLostOperations && operation.kind() != OperationKind.CANCEL
                ? findOrVoid(caller, operation, rows)
                : Exchange.done(rows.operation(operation)));
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    return search(
        caller, charge.reference(), rows -> Exchange.done(CybersourceTotals.of(rows, charge)));
  }

  @Override
  public Exchange reverse(Caller caller, Charge charge) {
    return command(
        caller,
        "/reversals",
        CybersourceBodies.timeoutReversal(charge),
        CybersourceReplies::timeoutReversal);
  }

  @Override
  public Exchange probe(Caller caller) {
    return search(
        caller, "CARDLANEPROBE", rows -> Exchange.done(new Outcome.Approved(Receipt.NONE)));
  }

  /** Older rows may be those of an earlier try, whose void the search does not show yet. */
  private Exchange findOrVoid(Caller caller, Operation operation, CybersourceSearch rows) {
    Outcome found = rows.since(operation.sentAt().minus(CLOCK_ALLOWANCE)).operation(operation);
    return found instanceof Outcome.Absent
            && !caller.now().isBefore(operation.sentAt().plus(SEARCH_WAIT))
        ? command(
            caller,
            "/voids",
            CybersourceBodies.timeoutVoid(operation),
            CybersourceReplies::timeoutVoid)
        : Exchange.done(found);
  }

  private Exchange command(Caller caller, String path, Body body, Function<Reply, Outcome> read) {
    DirectCall call =
        DirectCall.command("POST", api + "/pts/v2" + path).header("Accept", HAL).body(body);
    return signer.send(caller, call, reply -> Exchange.done(read.apply(reply)));
  }

  private Exchange search(
      Caller caller, String reference, Function<CybersourceSearch, Exchange> next) {
    DirectCall call =
        DirectCall.query("POST", api + SEARCHES).body(CybersourceBodies.search(reference));
    return signer.send(
        caller,
        call,
        reply ->
            reply.isSuccess() && reply.json().has("totalCount")
                ? next.apply(
                    new CybersourceSearch(
                        reply.json().at("/_embedded/transactionSummaries"),
                        reply.json().path("totalCount").asInt()))
                : Exchange.done(Outcomes.cannotTell(CybersourceReplies.error(reply, Lane.DIRECT))));
  }

  /** A reviewer's decision shows only in a report, which is asked for a day at a time. */
  private Exchange verdict(Caller caller, Charge charge, Outcome.Pending review) {
    Instant end = caller.now().truncatedTo(ChronoUnit.SECONDS);
    String query =
        "?startTime="
            + end.minus(Duration.ofHours(23))
            + "&endTime="
            + end
            + "&organizationId="
            + Text.escape(caller.credentials().get("merchantId"));
    DirectCall call = DirectCall.query("GET", api + VERDICTS + query).header("Accept", HAL);
    return signer.send(
        caller,
        call,
        reply -> Exchange.done(CybersourceReplies.verdict(reply, review, charge.amount())));
  }
}

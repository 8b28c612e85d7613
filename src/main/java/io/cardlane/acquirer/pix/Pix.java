package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.node.ObjectNode;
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
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the calls of the Pix API. The payer pushes the money, so nothing is held or captured. */
final class Pix implements Adapter {
  private static final Capabilities CAPABILITIES =
      new Capabilities(
          List.of(PaymentMethod.PIX),
          Set.of("BRL"),
          1,
          Duration.ZERO,
          Set.of(Trait.PROVES_ABSENCE, Trait.IDEMPOTENT_OPERATIONS, Trait.REFUNDS, Trait.WEBHOOKS));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field("clientId", Role.ACCOUNT, true, "The application's client id"),
          new Field("clientSecret", Role.SECRET, true, "The application's client secret"),
          new Field("pixKey", Role.SETTING, true, "The Pix key that receives the money"),
          new Field("softDescriptor", Role.SETTING, false, "The store's name, shown to the payer"));

  private final String api;
  private final PixToken token;

  Pix(String api, PixToken token) {
    this.api = api;
    this.token = token;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.DIRECT, "POST", token.url(), "OAuth token"),
        new Endpoint(Lane.DIRECT, "PUT", api + "/cob/*", "Pix charge"),
        new Endpoint(Lane.DIRECT, "GET", api + "/cob/*", "Charge look-up"),
        new Endpoint(Lane.DIRECT, "PATCH", api + "/cob/*", "Removal of an unpaid charge"),
        new Endpoint(Lane.DIRECT, "PUT", api + "/pix/*/devolucao/*", "Refund"),
        new Endpoint(Lane.DIRECT, "GET", api + "/pix/*/devolucao/*", "Refund look-up"));
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    return Optional.of(token.grant(credentials.get("clientId"), credentials.get("clientSecret")));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    if (payment.verificationOnly()) {
      return Exchange.done(new Outcome.Declined("not-verifiable", "A Pix has no card to check"));
    }
    long seconds = Duration.between(caller.now(), payment.expiresAt()).toSeconds();
    if (seconds <= 0) {
      return Exchange.done(new Outcome.Declined("expired", "The time to pay has passed"));
    }
    // The payer is left out: it is optional, restricts nothing, and a mistyped CPF would be
    // refused.
    ObjectNode body = Body.object().put("chave", caller.credentials().get("pixKey"));
    body.putObject("calendario").put("expiracao", (int) Math.min(seconds, Integer.MAX_VALUE));
    body.putObject("valor").put("original", payment.amount().amount().toPlainString());
    String note = payment.softDescriptor(caller.credentials()) + " Pedido " + payment.orderId();
    body.put("solicitacaoPagador", Text.clip(note, 140));
    DirectCall create =
        DirectCall.command("PUT", chargeUrl(payment.reference())).body(Body.json(body));
    return sendOrRead(create, reply -> PixReplies.charge(reply, caller));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    if (operation.kind() == OperationKind.CANCEL) {
      Body removal = Body.json(Body.object().put("status", PixReplies.REMOVED_BY_US));
      DirectCall call =
          DirectCall.command("PATCH", chargeUrl(operation.charge().reference())).body(removal);
      return sendOrRead(call, reply -> PixReplies.removal(reply, caller));
    }
    String url = refundUrl(operation);
    if (url == null) {
      return nothingToDo(operation);
    }
    Body amount =
        Body.json(Body.object().put("valor", operation.amount().amount().toPlainString()));
    return sendOrRead(DirectCall.command("PUT", url).body(amount), PixReplies::refund);
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    if (charge.seeksAbandonedAttempt()) {
      // A txid names one charge, however often it is sent.
      return Exchange.done(new Outcome.Absent());
    }
    return read(chargeUrl(charge.reference()), reply -> PixReplies.charge(reply, caller));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    if (operation.kind() == OperationKind.CANCEL) {
      return read(
          chargeUrl(operation.charge().reference()), reply -> PixReplies.removal(reply, caller));
    }
    String url = refundUrl(operation);
    return url == null ? nothingToDo(operation) : read(url, PixReplies::refund);
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.send(
        DirectCall.query("GET", chargeUrl("0000000000000000")),
        reply ->
            PixErrors.isNotFound(reply)
                ? new Outcome.Approved(Receipt.NONE)
                : Outcomes.cannotTell(PixErrors.outcome(reply)));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return PixWebhooks.read(webhook);
  }

  /** A repeat is refused in the same words as a bad request, so only a read tells them apart. */
  private static Exchange sendOrRead(DirectCall call, Function<Reply, Outcome> state) {
    return new Exchange.Direct(
        call,
        reply -> {
          Outcome first = reply.isSuccess() ? state.apply(reply) : PixErrors.outcome(reply);
          if (!(first instanceof Outcome.Declined) || reply.isSuccess()) {
            return Exchange.done(
                first instanceof Outcome.Absent
                    ? new Outcome.Unknown("accepted but not carried out")
                    : first);
          }
          return Exchange.send(
              DirectCall.query("GET", call.url()),
              again -> {
                Outcome found = found(again, state);
                if (found instanceof Outcome.Absent) {
                  return reply.status() == 409
                      ? new Outcome.Unknown("a duplicate that cannot be read yet")
                      : first;
                }
                return found instanceof Outcome.NotSent
                    ? new Outcome.Unknown("refused, perhaps as a repeat")
                    : found;
              });
        });
  }

  private static Exchange read(String url, Function<Reply, Outcome> state) {
    return Exchange.send(DirectCall.query("GET", url), reply -> found(reply, state));
  }

  private static Outcome found(Reply reply, Function<Reply, Outcome> state) {
    if (reply.isSuccess()) {
      return state.apply(reply);
    }
    return PixErrors.isNotFound(reply)
        ? new Outcome.Absent()
        : Outcomes.cannotTell(PixErrors.outcome(reply));
  }

  private static Exchange nothingToDo(Operation operation) {
    return Exchange.done(
        new Outcome.Declined("not-paid", "There is no paid Pix to " + operation.kind().label()));
  }

  private String chargeUrl(String reference) {
    return api + "/cob/" + Text.escape(Txid.of(reference));
  }

  private @Nullable String refundUrl(Operation operation) {
    String payment = operation.charge().receipt().notes().get(PixReplies.END_TO_END_ID);
    return payment == null || operation.kind() != OperationKind.REFUND
        ? null
        : api + "/pix/" + Text.escape(payment) + "/devolucao/" + Text.escape(operation.reference());
  }
}

package io.cardlane.payment;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Webhook;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.WebhookRule;
import io.cardlane.payment.state.Documents;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Verifies an acquirer's webhooks and stores what they say before they are acknowledged. */
final class WebhookInbox {
  /** A verified notice, with who vouched for it. */
  private record VerifiedNotice(
      String acquirer, String merchant, Set<String> accounts, Notice notice) {}

  private static final Logger LOG = LoggerFactory.getLogger(WebhookInbox.class);
  private static final String PARKED = "webhook";
  private static final int PARKED_BATCH = 500;

  /** Long enough for a lost reply to be recovered, which brings the id that the notice names. */
  private static final Duration PARKING_TIME = Duration.ofMinutes(30);

  private final PaymentUpdates updates;
  private final PaymentParts parts;
  private final WebhookSilence silence;

  WebhookInbox(PaymentUpdates updates, PaymentParts parts, WebhookSilence silence) {
    this.updates = updates;
    this.parts = parts;
    this.silence = silence;
  }

  Mono<Webhook.Reading> receive(String acquirer, String merchant, String origin, Webhook webhook) {
    return parts
        .accounts()
        .at(merchant, acquirer)
        .flatMap(
            accounts -> {
              Webhook.Reading reading = new Webhook.Rejected("no such acquirer or merchant");
              Set<String> verified = new HashSet<>();
              for (Account account : accounts) {
                Webhook.Reading own = read(account, webhook);
                if (own instanceof Webhook.Accepted) {
                  verified.add(account.id());
                }
                reading = reading instanceof Webhook.Accepted ? reading : own;
              }
              if (!(reading instanceof Webhook.Accepted accepted)) {
                // Anyone can send these, and the audit log limits the rate of this kind of record.
                parts
                    .audit()
                    .record(
                        new AuditEvent.AuthenticationFailed(
                            reading instanceof Webhook.Rejected ? "webhook" : "webhook (malformed)",
                            origin));
                return Mono.just(reading);
              }
              silence.heard(acquirer);
              return Flux.fromIterable(accepted.notices())
                  .concatMap(
                      notice ->
                          deliverOrPark(new VerifiedNotice(acquirer, merchant, verified, notice)))
                  .then(
                      Mono.defer(
                          () ->
                              parts
                                  .audit()
                                  .record(
                                      new AuditEvent.WebhookReceived(
                                          acquirer,
                                          merchant,
                                          origin,
                                          "accepted, " + accepted.notices().size() + " events"))))
                  .thenReturn(reading);
            });
  }

  /** Delivers the notices that came before their payment could be told by the acquirer's id. */
  Mono<Void> deliverParked() {
    return parts
        .values()
        .list(PARKED, PARKED_BATCH)
        .flatMapIterable(Map::entrySet)
        .concatMap(
            parked ->
                Mono.defer(
                        () ->
                            deliver(
                                Documents.readValue(
                                    parked.getValue().reveal(), VerifiedNotice.class)))
                    .filter(found -> found)
                    .flatMap(found -> parts.values().take(PARKED, parked.getKey()))
                    .onErrorResume(
                        failure -> !(failure instanceof LedgerUnavailableException),
                        failure -> {
                          LOG.error(
                              "parked webhook {} cannot be delivered", parked.getKey(), failure);
                          return Mono.empty();
                        }))
        .then();
  }

  private Webhook.Reading read(Account account, Webhook webhook) {
    try {
      return account
          .acquirer()
          .adapter()
          .read(new Caller(account.credentials(), updates.now()), webhook);
    } catch (RuntimeException | LinkageError | StackOverflowError fault) {
      parts.egress().adapterFailed(account.acquirer().name(), fault);
      return new Webhook.Malformed("the body is not a webhook of this acquirer");
    }
  }

  private Mono<Void> deliverOrPark(VerifiedNotice verified) {
    Notice notice = verified.notice();
    // A hint needs no keeping: whatever is open is looked up anyway.
    boolean keep = notice.acquirerId() != null && !(notice.news() instanceof Notice.Hint);
    String name = verified.acquirer() + "/" + verified.merchant() + "/" + notice.eventId();
    return deliver(verified)
        .filter(found -> !found && keep)
        .flatMap(
            missing ->
                parts
                    .values()
                    .put(
                        PARKED,
                        name,
                        new Secret(Documents.writeValue(verified)),
                        updates.now().plus(PARKING_TIME)));
  }

  private Mono<Boolean> deliver(VerifiedNotice verified) {
    String reference = verified.notice().reference();
    String id = verified.notice().acquirerId();
    Flux<PaymentRow> byReference =
        reference == null ? Flux.empty() : parts.store().findByReference(reference).flux();
    Flux<PaymentRow> byId =
        id == null
            ? Flux.empty()
            : Mono.defer(() -> parts.store().findByAcquirerId(verified.merchant(), id))
                .flatMapIterable(rows -> rows);
    return byReference
        .filter(row -> row.key().merchant().equals(verified.merchant()))
        .switchIfEmpty(byId)
        .concatMap(
            row ->
                updates.record(
                    row.key(),
                    change ->
                        WebhookRule.take(
                            change, verified.acquirer(), verified.accounts(), verified.notice())))
        .count()
        .map(payments -> payments > 0);
  }
}

package io.cardlane.payment;

import io.cardlane.acquirer.Webhook;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.CancelRule;
import io.cardlane.payment.rules.CreateRule;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.payment.rules.RefundRule;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.RequestRule;
import io.cardlane.payment.rules.SettleRule;
import io.cardlane.payment.rules.WebhookRule;
import io.cardlane.payment.state.Documents;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.util.retry.Retry;

/** The way in to the payment rules, for the protocol's routes. No method blocks. */
public final class Payments {
  private static final Duration SCAN_PAUSE = Duration.ofMillis(200);

  private final PaymentSettings settings;
  private final PaymentParts parts;
  private final Scheduler scheduler;
  private final UrlScreen urls;
  private final LookUpProofs proofs;
  private final PaymentRuntime runtime;
  private final Recovery recovery;
  private final WebhookInbox webhooks;
  private final Disposable.Composite timers = Disposables.composite();

  /**
   * @param clock the ledger's, so that all nodes measure waits alike
   */
  public Payments(PaymentSettings settings, PaymentParts parts, Clock clock, Scheduler scheduler) {
    this.settings = settings;
    this.parts = parts;
    this.scheduler = scheduler;
    this.urls = new UrlScreen(parts);
    this.proofs = new LookUpProofs(parts, clock, scheduler, settings.recoveryInterval());
    WebhookSilence silence = new WebhookSilence(parts.alerts());
    CallSender calls = new CallSender(parts, clock, proofs, silence);
    PaymentUpdates updates =
        new PaymentUpdates(
            parts.store(),
            parts.alerts(),
            clock,
            settings.recoveryInterval(),
            settings.budgets().call(),
            calls::prepare);
    this.runtime = new PaymentRuntime(updates, calls, new BackgroundWork(scheduler));
    this.recovery = new Recovery(parts.store(), runtime, settings.concurrentLookUps());
    this.webhooks = new WebhookInbox(updates, parts, silence);
  }

  /** Starts the background work: look-ups, releases and callbacks. */
  public void start() {
    // Loads the document format and the hash function here, where a file may still be read.
    String reference = References.ofPayment(new PaymentKey("", ""));
    Documents.read(Documents.write(new Payment(reference, runtime.updates().now())));
    Duration interval = settings.recoveryInterval();
    timers.add(
        parts
            .accounts()
            .rememberDeclared()
            .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, interval).scheduler(scheduler))
            .subscribe());
    timers.add(
        scheduler.schedulePeriodically(
            recovery::scan, 0, SCAN_PAUSE.toMillis(), TimeUnit.MILLISECONDS));
    timers.add(
        Mono.delay(interval, scheduler)
            .then(Mono.defer(webhooks::deliverParked))
            .onErrorComplete(LedgerUnavailableException.class)
            .repeat()
            .subscribe());
  }

  /** Stops taking up background work, and completes when all calls in flight are stored. */
  public Mono<Void> drain() {
    timers.dispose();
    recovery.stop();
    proofs.stop();
    return Flux.interval(Duration.ZERO, Duration.ofMillis(20), scheduler)
        .onBackpressureDrop()
        .takeUntil(tick -> runtime.background().isIdle())
        .then();
  }

  /**
   * Answers a Create Payment inside its budget. Cancelling means that the Gateway hung up.
   *
   * @param respond completes only if the answer was written to an open connection
   * @return fails with {@link RefusedException}, {@link LedgerUnavailableException} or {@link
   *     UnreadablePaymentException}
   */
  public Mono<Void> create(Merchant merchant, Order order, Function<Answer, Mono<Void>> respond) {
    return Mono.deferContextual(
            context -> {
              CreateRule rule =
                  new CreateRule(merchant, order, urls.screen(merchant, order), settings);
              return new OpenRequest<>(
                      runtime, merchant, order.paymentId(), rule, settings.budgets().create())
                  .serve(true, respond, context);
            })
        .doOnError(
            RefusedException.class, refused -> urls.recordIfProxyRefused(merchant, order, refused));
  }

  /** Answers a settlement, cancellation or refund, as {@link #create} does a Create. */
  public Mono<Void> operate(
      Merchant merchant, OperationRequest request, Function<OperationAnswer, Mono<Void>> respond) {
    RequestRule<OperationAnswer> rule =
        switch (request.kind()) {
          case CAPTURE -> new SettleRule(request);
          case CANCEL -> new CancelRule(request, settings.cancelUnit());
          case REFUND -> new RefundRule(request);
        };
    return Mono.deferContextual(
        context ->
            new OpenRequest<>(
                    runtime, merchant, request.paymentId(), rule, settings.budgets().operation())
                .serve(false, respond, context));
  }

  /** Has the payment looked up soon. Returns false if there is none. */
  public Mono<Boolean> requestLookUp(PaymentKey key) {
    return runtime
        .updates()
        .record(key, WebhookRule::takeHint)
        .map(saved -> saved.change().exists());
  }

  /** Has the payment looked up, and gives the store's return URL; empty if there is none. */
  public Mono<Secret> shopperReturned(String reference) {
    return parts
        .store()
        .findByReference(reference)
        .flatMap(row -> runtime.updates().record(row.key(), WebhookRule::takeHint))
        .map(saved -> saved.change().payment())
        .mapNotNull(payment -> payment.hasTerms() ? payment.terms().returnUrl() : null);
  }

  /** Verifies a webhook. When it is accepted, its events are on disk before the Mono completes. */
  public Mono<Webhook.Reading> receive(
      String acquirer, String merchant, String origin, Webhook webhook) {
    return webhooks.receive(acquirer, merchant, origin, webhook);
  }
}

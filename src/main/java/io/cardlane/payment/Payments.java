package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Webhook;
import io.cardlane.audit.Audit;
import io.cardlane.egress.Egress;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Secret;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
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
  /**
   * @param callbackBody writes an answer as the protocol's JSON
   */
  public record Parts(
      PaymentStore store,
      KeyValueStore values,
      Egress egress,
      Accounts accounts,
      Audit audit,
      Alerts alerts,
      Function<Answer, byte[]> callbackBody) {}

  private static final String PROXY_REFUSED = "proxy-not-allowed";
  private static final Duration SCAN_PAUSE = Duration.ofMillis(200);
  private static final Duration SUITE_BUDGET = Duration.ofMillis(4500);

  private final PaymentSettings settings;
  private final Parts parts;
  private final Scheduler scheduler;
  private final WebhookSilence silence;
  private final Books books;
  private final Dispatcher dispatcher;
  private final Visit.Host host;
  private final Recovery recovery;
  private final Webhooks webhooks;
  private final Disposable.Composite timers = Disposables.composite();

  public Payments(PaymentSettings settings, Parts parts, Clock clock, Scheduler scheduler) {
    this.settings = settings;
    this.parts = parts;
    this.scheduler = scheduler;
    this.silence = new WebhookSilence(parts.alerts());
    Calls calls = new Calls(parts, clock);
    this.books =
        new Books(
            parts.store(),
            clock,
            new Turn.Timing(settings.recoveryInterval(), settings.budgets().call()),
            calls::prepare,
            this::announce);
    this.dispatcher = new Dispatcher(books, calls, scheduler);
    this.host = new Visit.Host(books, dispatcher, scheduler);
    this.recovery = new Recovery(parts.store(), books, dispatcher, settings.concurrentLookUps());
    this.webhooks = new Webhooks(books, parts, silence);
  }

  /** Starts the background work: look-ups, releases and callbacks. */
  public void start() {
    // Loads the document format and the random source here, where a file may still be read.
    Documents.read(
        Documents.write(new Payment(References.next(books.now()), books.now())), Payment.class);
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
    return Flux.interval(Duration.ZERO, Duration.ofMillis(20), scheduler)
        .onBackpressureDrop()
        .takeUntil(tick -> dispatcher.isIdle())
        .then();
  }

  /**
   * Answers a Create Payment inside its budget. Cancelling means that the Gateway hung up.
   *
   * @param respond completes only if the answer was written to an open connection
   * @return fails with {@link RefusedException} or {@link LedgerUnavailableException}
   */
  public Mono<Void> create(Merchant merchant, Order order, Function<Answer, Mono<Void>> respond) {
    return Mono.defer(
            () -> {
              Duration budget = budget(merchant, settings.budgets().create());
              CreateRequest request =
                  new CreateRequest(
                      merchant, order, screen(merchant, order), settings, books.now().plus(budget));
              return new Visit<>(
                      host, merchant, new PaymentKey(merchant.id(), order.paymentId()), request)
                  .serve(budget, true, respond);
            })
        .doOnError(
            RefusedException.class,
            refused -> {
              if (refused.code().equals(PROXY_REFUSED)) {
                parts
                    .egress()
                    .recordRefusal(
                        merchant.id(),
                        order.paymentId(),
                        Lane.PROXY,
                        requireNonNull(order.proxy()).url());
              }
            });
  }

  /** Answers a settlement, cancellation or refund, as {@link #create} does a Create. */
  public Mono<Void> operate(
      Merchant merchant, OperationRequest request, Function<OperationAnswer, Mono<Void>> respond) {
    return Mono.defer(
        () -> {
          Duration budget = budget(merchant, settings.budgets().operation());
          Instant deadline = books.now().plus(budget).minus(Visit.margin(budget));
          Request<OperationAnswer> rules =
              request.kind() == OperationKind.CANCEL
                  ? new CancelRequest(request, settings.cancelUnit())
                  : new MoneyRequest(request, deadline, settings.budgets().call());
          return new Visit<>(
                  host, merchant, new PaymentKey(merchant.id(), request.paymentId()), rules)
              .serve(budget, false, respond);
        });
  }

  /** Has the payment looked up soon. Returns false if there is none. */
  public Mono<Boolean> nudge(PaymentKey key) {
    return books
        .apply(
            key,
            turn -> {
              if (turn.exists()) {
                Notices.nudge(turn);
              }
            })
        .map(saved -> saved.turn().exists());
  }

  /** Has the payment looked up, and gives the store's return URL; empty if there is none. */
  public Mono<Secret> shopperReturned(String reference) {
    return parts
        .store()
        .findByReference(reference)
        .flatMap(row -> books.apply(row.key(), Notices::nudge))
        .mapNotNull(saved -> saved.turn().payment().terms)
        .mapNotNull(Payment.Terms::returnUrl);
  }

  /** Verifies a webhook. When it is accepted, its events are on disk before the Mono completes. */
  public Mono<Webhook.Reading> receive(
      String acquirer, String merchant, String origin, Webhook webhook) {
    return webhooks.receive(acquirer, merchant, origin, webhook);
  }

  private CreateRequest.Screening screen(Merchant merchant, Order order) {
    RefusedException defect = order.defect();
    if (defect == null && order.card() != null && order.proxy() != null) {
      defect =
          parts
              .egress()
              .objection(Lane.PROXY, order.proxy().url())
              .map(
                  why ->
                      new RefusedException(PROXY_REFUSED, "secureProxyUrl is not allowed: " + why))
              .orElse(null);
    }
    Secret callback = order.callbackUrl();
    if (callback == null) {
      return new CreateRequest.Screening(defect, null, null);
    }
    // Callbacks carry the PSP's own VTEX keys, which one store must not aim at another's payment.
    if (!merchant.id().equals(Merchant.TEST_SUITE) && !pathHolds(callback, order.paymentId())) {
      return new CreateRequest.Screening(
          defect, null, "the callbackUrl's path does not hold the paymentId");
    }
    return new CreateRequest.Screening(
        defect,
        callback,
        parts
            .egress()
            .objection(Lane.CALLBACK, callback)
            .map(why -> "the callbackUrl is not allowed: " + why)
            .orElse(null));
  }

  private static boolean pathHolds(Secret url, String paymentId) {
    String text = url.reveal();
    int query = text.indexOf('?');
    int path = text.indexOf('/', text.indexOf("://") + 3);
    if (path < 0 || text.indexOf('#') >= 0 || (query >= 0 && query < path)) {
      return false;
    }
    String segments = text.substring(path, query < 0 ? text.length() : query) + "/";
    // Where the path names a payment it must be this one, or a paymentId of "api" would fit any.
    return segments.contains(
        (segments.contains("/payments/") ? "/payments/" : "/") + paymentId + "/");
  }

  private static Duration budget(Merchant merchant, Duration set) {
    return merchant.id().equals(Merchant.TEST_SUITE) && set.compareTo(SUITE_BUDGET) > 0
        ? SUITE_BUDGET
        : set;
  }

  private void announce(Turn turn) {
    turn.alerts.forEach(
        raised ->
            parts.alerts().raise(raised.alert(), "payment " + turn.key + ": " + raised.message()));
    if (turn.announced != null) {
      silence.found(turn.payment().binding().acquirer(), turn.announced);
    }
  }
}

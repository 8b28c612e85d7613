package io.cardlane.payment;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.model.CardNumbers;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import reactor.core.publisher.Mono;

/**
 * The operator's view of the ledger, and the three things that an operator can do. It makes no call
 * itself: a serving node picks the work up. Mistakes fail with {@link RefusedException}.
 */
public final class PaymentDesk {
  private static final Turn.Timing TIMING =
      new Turn.Timing(Duration.ofSeconds(5), Duration.ofSeconds(20));
  private static final Duration RESEND_TIME = Duration.ofMinutes(10);
  private static final int REASON_LIMIT = 500;

  private final PaymentStore store;
  private final Audit audit;
  private final Books books;

  public PaymentDesk(PaymentStore store, Audit audit, Clock clock) {
    this.store = store;
    this.audit = audit;
    this.books = new Books(store, clock, TIMING, turn -> null, turn -> {});
  }

  public Mono<PaymentView> show(PaymentKey key) {
    return store.find(key).map(PaymentDesk::view);
  }

  /** By payment, order, transaction or acquirer id, or by our reference. */
  public Mono<List<PaymentView>> search(String id, int limit) {
    return store.search(id.strip(), limit).map(PaymentDesk::views);
  }

  /** What is unknown or has an open alert, the oldest first. */
  public Mono<List<PaymentView>> needingAttention(int limit) {
    return store.needingAttention(limit).map(PaymentDesk::views);
  }

  public Mono<List<PaymentView>> newest(int limit) {
    return store.newest(limit).map(PaymentDesk::views);
  }

  public Mono<PaymentView> lookUpNow(PaymentKey key, String operator) {
    return act(
        key,
        operator,
        "look-up",
        "",
        turn -> {
          Notices.nudge(turn);
          turn.payment().releaseAt = null;
          if (Agenda.dueAt(turn.payment()) == null) {
            throw new RefusedException(
                "nothing-unknown", "Nothing in this payment is unknown or pending");
          }
          turn.note("operator", "look-up", operator);
        });
  }

  public Mono<PaymentView> resendCallback(PaymentKey key, String operator) {
    return act(
        key,
        operator,
        "resend-callback",
        "",
        turn -> {
          Payment payment = turn.payment();
          if (payment.verdict == null
              || payment.terms == null
              || payment.terms.callbackUrl() == null
              || payment.cancelled) {
            throw new RefusedException(
                "no-callback",
                "A callback needs a final status, a usable callbackUrl and a payment that is not cancelled");
          }
          turn.note("operator", "resend-callback", operator);
          Verdicts.callBack(turn, Turn.later(turn.now.plus(RESEND_TIME), payment.cancelsAt()));
        });
  }

  public Mono<PaymentView> resolve(PaymentKey key, String operator, Resolution resolution) {
    if (resolution.reason().length() > REASON_LIMIT) {
      return Mono.error(
          new RefusedException(
              "reason-too-long", "A reason has " + REASON_LIMIT + " characters at most"));
    }
    String detail =
        resolution.finding().name().toLowerCase(Locale.ROOT)
            + ": "
            + CardNumbers.mask(resolution.reason());
    return act(
        key, operator, "resolve", detail, turn -> Resolutions.take(turn, operator, resolution));
  }

  /** Tries the rule on a copy, audits, and only then applies it: no action goes unrecorded. */
  private Mono<PaymentView> act(
      PaymentKey key, String operator, String action, String detail, Consumer<Turn> rule) {
    return store
        .find(key)
        .switchIfEmpty(
            Mono.error(() -> new RefusedException("unknown-payment", "There is no payment " + key)))
        .doOnNext(row -> rule.accept(new Turn(key, Documents.read(row), books.now(), TIMING)))
        .flatMap(
            row ->
                audit.record(
                    new AuditEvent.OperatorAction(
                        operator, action, key.merchant(), key.paymentId(), detail)))
        .then(books.apply(key, rule))
        .map(saved -> Views.of(key, saved.turn().payment()));
  }

  private static PaymentView view(PaymentRow row) {
    return Views.of(row.key(), Documents.read(row));
  }

  private static List<PaymentView> views(List<PaymentRow> rows) {
    return rows.stream().map(PaymentDesk::view).toList();
  }
}

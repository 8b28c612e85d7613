package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.ModelWorld.Asked;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.payment.state.Payment;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Words for telling one payment's story on the model's network. */
abstract class Scenario {
  static final Money HUNDRED = Money.of("100.00", "BRL");
  static final Order DEBIT = ModelWorld.order("Maestro", HUNDRED, 1, false, false);
  static final long DAY = 86_400;
  static final Outcome DECLINE = new Outcome.Declined("171", "Not allowed");
  static final Outcome REFUSED = new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "try later");
  static final Outcome SILENCE = new Outcome.Unknown("no reply");

  ModelWorld world = new ModelWorld(Style.UNIQUE_REFERENCE);
  private int events;

  void use(Style style, Trait... more) {
    world = new ModelWorld(style);
    world.first.traits.addAll(List.of(more));
  }

  void pass(long seconds) {
    world.pass(Duration.ofSeconds(seconds));
  }

  <A> A await(Asked<A> asked) {
    world.network.deliverAll();
    for (int ticks = 0; asked.isOpen(); ticks++) {
      assertThat(ticks).as("an answer inside the 4 s budget").isLessThan(40);
      world.network.time.advanceTimeBy(Duration.ofMillis(100));
      world.network.deliverAll();
    }
    return asked.answer;
  }

  Answer create() {
    return create(ModelWorld.order(HUNDRED));
  }

  Answer create(Order order) {
    return await(world.create(0, order));
  }

  Answer createPix() {
    use(Style.PUSH);
    return create(ModelWorld.order("Pix", HUNDRED, 31, false, false));
  }

  OperationAnswer settle(String requestId, String value) {
    return await(world.operate(0, OperationKind.CAPTURE, requestId, value));
  }

  OperationAnswer refund(String requestId, String value) {
    return await(world.operate(1, OperationKind.REFUND, requestId, value));
  }

  OperationAnswer cancel(String value) {
    return cancel("c", value);
  }

  OperationAnswer cancel(String requestId, String value) {
    return await(world.operate(1, OperationKind.CANCEL, requestId, value));
  }

  /** Makes a request whose answer is saved and then hangs on its way. Disposing hangs up. */
  Disposable stall(OperationKind kind, String requestId, String value) {
    var request =
        new OperationRequest(
            kind, ModelWorld.KEY.paymentId(), requestId, new BigDecimal(value), false, Extras.NONE);
    Disposable connection =
        world
            .nodes[0]
            .payments
            .operate(world.merchant, request, answer -> Mono.never())
            .subscribe();
    pass(1);
    return connection;
  }

  /** The node dies between a request's answer and the record of whether it was written. */
  void crashWhileAnswering(OperationKind kind, String requestId, String value) {
    stall(kind, requestId, value);
    world.restart(0);
    pass(15);
  }

  void store(Payment payment) {
    world.disk.rows.put(
        ModelWorld.KEY, PaymentRows.of(ModelWorld.KEY, payment, 1, world.network.clock.instant()));
  }

  /** No call gets a reply until the script is cleared. */
  void goSilent() {
    world.first.script.addAll(Collections.nCopies(1000, SILENCE));
  }

  /** Each operation as in "refund approved". */
  List<String> operations() {
    return world.payment().operations().stream()
        .map(each -> each.kind().label() + " " + each.attempt().state().label())
        .toList();
  }

  /** Makes a Pix that the shopper has paid, and whose approval the Gateway has taken. */
  void paidPix() {
    create(ModelWorld.order("Pix", HUNDRED, 1, false, false));
    world.first.pay();
    pass(5);
  }

  void settled() {
    create();
    assertThat(settle("s", "100")).isInstanceOf(OperationAnswer.Done.class);
  }

  /** The acquirer acts on the next call, and its reply never comes. */
  void loseNextReply() {
    world.replyDelays.add(Duration.ofDays(365));
  }

  ModelCharge charge() {
    assertThat(world.books()).hasSize(1);
    return world.books().get(0);
  }

  <T> T result(Mono<T> work) {
    CompletableFuture<T> result = work.toFuture();
    world.network.deliverAll();
    assertThat(result).isDone();
    return result.join();
  }

  /** What the acquirers hold, have captured and have refunded, as in "0/100/19.9". */
  String books() {
    return books(world.books());
  }

  static String books(List<ModelCharge> charges) {
    return Stream.<ToLongFunction<ModelCharge>>of(
            charge -> charge.held, charge -> charge.captured, ModelCharge::refunded)
        .map(cents -> plain(ModelAcquirer.money(charges.stream().mapToLong(cents).sum())))
        .collect(Collectors.joining("/"));
  }

  /** The same totals, as the ledger has them. */
  String ledger() {
    PaymentView view = world.view();
    return plain(view.held()) + "/" + plain(view.captured()) + "/" + plain(view.refunded());
  }

  List<String> concerns() {
    return world.view().concerns().stream().map(PaymentView.Concern::code).toList();
  }

  /** The message of the payment's only concern. */
  String concern(Alert alert) {
    assertThat(concerns()).containsExactly(alert.code());
    return world.view().concerns().get(0).message();
  }

  List<String> timeline() {
    return world.view().timeline().stream()
        .map(each -> each.step() + " " + each.outcome())
        .toList();
  }

  boolean isFinished() {
    return world.disk.rows.get(ModelWorld.KEY).finishedAt() != null;
  }

  void resolve(Resolution.Finding finding, String acquirerId) {
    result(
        world.nodes[0].desk.resolve(
            ModelWorld.KEY, "ops", new Resolution(finding, acquirerId, "Seen")));
  }

  void handle() {
    resolve(Resolution.Finding.HANDLED, null);
  }

  /** Posts a verified webhook about the first acquirer's charge. */
  void tell(Notice.News news) {
    tell(world.first, new Notice("event-" + ++events, null, world.view().acquirerId(), news));
  }

  /** Posts a verified webhook that names our reference, and perhaps some charge's id. */
  void tellOf(String acquirerId, Notice.News news) {
    tell(world.first, new Notice("event-" + ++events, world.view().reference(), acquirerId, news));
  }

  void tell(ModelAcquirer acquirer, Notice notice) {
    world.postWebhook(acquirer, notice);
    pass(3);
  }

  /** The merchant acts at the acquirer, and no webhook says so. Returns what one would say. */
  Notice inThePortal(OperationKind kind, String value) {
    return world.first.inThePortal(world.first.books.get(0), kind, brl(value).minorUnits());
  }

  static Money brl(String value) {
    return Money.of(value, "BRL");
  }

  /** An answer in a word: the amount, "ok" or "part" for a cancel, "501", or a failure's code. */
  static String word(OperationAnswer answer) {
    if (answer instanceof OperationAnswer.Done done) {
      return done.value().signum() > 0
          ? done.value().stripTrailingZeros().toPlainString()
          : done.code() == null ? "ok" : "part";
    }
    return answer instanceof OperationAnswer.Manual ? "501" : code(answer);
  }

  private static String plain(Money money) {
    return money.amount().stripTrailingZeros().toPlainString();
  }

  static String code(OperationAnswer answer) {
    return ((OperationAnswer.Failed) answer).code();
  }
}

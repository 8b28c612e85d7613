package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.NextCall;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** The real {@link Payments} on a simulated network. It can die between any two messages. */
final class ModelNode implements Egress {
  private static final Outcome NO_REPLY = new Outcome.Unknown("no reply");
  private static final Outcome NO_CONNECTION =
      new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "no connection");

  final Payments payments;
  final PaymentDesk desk;
  final PaymentChecks checks;
  int callsInFlight;
  private final ModelWorld world;
  private boolean dead;

  /**
   * @param skew how far its clock is from the true time
   */
  ModelNode(ModelWorld world, Duration skew) {
    this.world = world;
    ModelLedger ledger = new ModelLedger(world.disk, world.network, this);
    Audit audit =
        event -> {
          world.audited.add(event);
          return Mono.empty();
        };
    Alerts alerts = (alert, message) -> world.alerts.add(alert);
    PaymentParts parts =
        new PaymentParts(
            ledger,
            ledger,
            this,
            new Accounts(world.known, List.of(world.merchant), ledger),
            audit,
            alerts,
            answer -> answer.status().name().getBytes(UTF_8),
            merchant -> true);
    Clock clock = Clock.offset(world.network.clock, skew);
    payments = new Payments(world.settings, parts, clock, world.network.time);
    desk = new PaymentDesk(ledger, audit, alerts, clock);
    checks = new PaymentChecks(ledger, alerts, clock);
    payments.start();
  }

  void post(Consumer<Fate> message) {
    if (!dead) {
      world.network.post(this, message);
    }
  }

  void die() {
    dead = true;
    world.network.drop(this);
    payments.drain();
  }

  @Override
  public Prepared prepare(OutboundCall call, Supplier<Exchange> exchange) {
    Exchange built = exchange.get();
    return new Prepared() {
      @Override
      public List<AuditEvent.Call> records() {
        return List.of();
      }

      @Override
      public Mono<Result> send(Duration within) {
        return within.compareTo(Duration.ZERO) > 0
            ? run(call, () -> built)
            : Mono.just(
                new Result(new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "too late"), List.of()));
      }
    };
  }

  @Override
  public Mono<Result> run(OutboundCall call, Supplier<Exchange> adapter) {
    Exchange exchange = adapter.get();
    if (!(exchange instanceof Exchange.Direct direct)) {
      return Mono.just(new Result(((Exchange.Done) exchange).outcome(), List.of()));
    }
    Supplier<Outcome> act = () -> ((Exchange.Done) direct.next().apply(null)).outcome();
    return Mono.<Outcome>create(sink -> send(call, act, sink::success))
        .timeout(
            world.patience == null ? world.settings.budgets().call() : world.patience,
            Mono.just(NO_REPLY),
            world.network.time)
        .doOnSubscribe(begun -> callsInFlight++)
        .doFinally(ended -> callsInFlight--)
        .map(outcome -> new Result(outcome, List.of()));
  }

  private void send(OutboundCall call, Supplier<Outcome> act, Consumer<Outcome> reply) {
    if (dead) {
      return;
    }
    boolean mayLinger =
        call.operation().equals("authorize")
            || (world.operationsLinger && !call.operation().equals(NextCall.LOOK_UP));
    Instant expires = world.network.clock.instant().plus(world.settings.absentAfter());
    world.network.post(
        null,
        planned -> {
          Fate there = world.requestFates.isEmpty() ? planned : world.requestFates.remove();
          if (there == Fate.REFUSED) {
            post(back -> reply.accept(NO_CONNECTION));
          } else if (there == Fate.LOST && mayLinger) {
            world.lingering.add(act::get);
          } else if (there == Fate.DELIVERED
              && (mayLinger || world.network.clock.instant().isBefore(expires))) {
            Outcome outcome = act.get();
            Duration delay =
                world.replyDelays.isEmpty() ? Duration.ZERO : world.replyDelays.remove();
            world.network.time.schedule(
                () -> post(back -> reply.accept(back == Fate.DELIVERED ? outcome : NO_REPLY)),
                delay.toMillis(),
                TimeUnit.MILLISECONDS);
          }
        });
  }

  @Override
  public Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials) {
    return Mono.create(
        sink ->
            post(
                fate -> {
                  boolean taken = fate == Fate.DELIVERED && world.takesCallbacks;
                  world.callbackTries++;
                  if (taken) {
                    world.callbacks.add(Answer.Status.valueOf(new String(json, UTF_8)));
                  }
                  Outcome outcome =
                      taken ? new Outcome.Approved(Receipt.NONE) : new Outcome.Unknown("HTTP 500");
                  sink.success(new Result(outcome, List.of()));
                }));
  }

  @Override
  public Optional<String> objection(Lane lane, Secret url) {
    return Optional.of("no entry").filter(why -> url.reveal().contains("stranger"));
  }

  @Override
  public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
    world.alerts.add(Alert.DESTINATION_REFUSED);
  }

  @Override
  public void adapterFailed(String acquirer, Throwable fault) {
    throw new AssertionError(fault);
  }
}

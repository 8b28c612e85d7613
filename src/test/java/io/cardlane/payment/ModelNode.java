package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.Network.Fate;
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
  final Payments payments;
  final PaymentDesk desk;
  private final ModelWorld world;
  private boolean dead;

  ModelNode(ModelWorld world) {
    this.world = world;
    ModelLedger ledger = new ModelLedger(world.disk, world.network, this);
    Audit audit =
        event -> {
          world.audited.add(event);
          return Mono.empty();
        };
    Accounts accounts = new Accounts(world.known, List.of(world.merchant), ledger);
    Payments.Parts parts =
        new Payments.Parts(
            ledger,
            ledger,
            this,
            accounts,
            audit,
            (alert, message) -> world.alerts.add(alert),
            answer -> answer.status().name().getBytes(UTF_8));
    payments = new Payments(world.settings, parts, world.network.clock, world.network.time);
    desk = new PaymentDesk(ledger, audit, world.network.clock);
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
    return new Prepared() {
      @Override
      public List<AuditEvent.Call> records() {
        return List.of();
      }

      @Override
      public Mono<Result> send(Duration within) {
        return within.compareTo(Duration.ZERO) > 0
            ? run(call, exchange)
            : Mono.just(
                new Result(
                    new Outcome.NotSent(
                        Outcome.Cause.UNAVAILABLE, "its time had passed before it could leave"),
                    List.of()));
      }
    };
  }

  @Override
  public void adapterFailed(String acquirer, Throwable fault) {}

  @Override
  public Mono<Result> run(OutboundCall call, Supplier<Exchange> adapter) {
    Exchange exchange = adapter.get();
    if (!(exchange instanceof Exchange.Direct direct)) {
      return Mono.just(new Result(((Exchange.Done) exchange).outcome(), List.of()));
    }
    // An operation may linger until its absence counts; an authorisation, for any time at all.
    Instant expires =
        call.operation().equals("authorize")
            ? Instant.MAX
            : world.network.clock.instant().plus(world.settings.absentAfter());
    Outcome unknown = new Outcome.Unknown("no reply");
    return Mono.<Outcome>create(
            sink -> {
              if (dead) {
                return;
              }
              world.network.post(
                  null,
                  planned -> {
                    Fate there =
                        world.requestFates.isEmpty() ? planned : world.requestFates.remove();
                    if (there == Fate.REFUSED) {
                      post(
                          back ->
                              sink.success(
                                  new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "no connection")));
                    } else if (there == Fate.DELIVERED
                        && world.network.clock.instant().isBefore(expires)) {
                      Outcome outcome = ((Exchange.Done) direct.next().apply(null)).outcome();
                      Duration delay =
                          world.replyDelays.isEmpty() ? Duration.ZERO : world.replyDelays.remove();
                      world.network.time.schedule(
                          () ->
                              post(
                                  back -> sink.success(back == Fate.DELIVERED ? outcome : unknown)),
                          delay.toMillis(),
                          TimeUnit.MILLISECONDS);
                    } else if (there == Fate.LOST && call.operation().equals("authorize")) {
                      world.delayedForLong.add(() -> direct.next().apply(null));
                    }
                  });
            })
        .timeout(world.settings.budgets().call(), Mono.just(unknown), world.network.time)
        .map(outcome -> new Result(outcome, List.of()));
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
                  sink.success(
                      new Result(
                          taken
                              ? new Outcome.Approved(Receipt.NONE)
                              : new Outcome.Unknown("HTTP 500"),
                          List.of()));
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
}

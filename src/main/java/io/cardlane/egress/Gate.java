package io.cardlane.egress;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import io.cardlane.acquirer.Reply;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Every request passes here: the allowlist decides, the audit log records, and then it leaves. */
final class Gate {
  private static final Logger LOG = LoggerFactory.getLogger(Gate.class);

  private final Supplier<Policy> policy;
  private final Connections connections;
  private final Audit audit;
  private final Alerts alerts;
  private final CallMetrics metrics;
  private final String callIdPrefix =
      Long.toString(ThreadLocalRandom.current().nextLong(1L << 52, 1L << 56), 36) + "-";
  private final AtomicLong calls = new AtomicLong();

  Gate(
      Supplier<Policy> policy,
      Connections connections,
      Audit audit,
      Alerts alerts,
      CallMetrics metrics) {
    this.policy = policy;
    this.connections = connections;
    this.audit = audit;
    this.alerts = alerts;
    this.metrics = metrics;
  }

  Ruling rule(Lane lane, String method, String url) {
    return Ruling.of(policy.get(), lane, method, url);
  }

  Clearance clear(Request request) {
    Policy current = policy.get();
    String forwardTo = request.forwardTo();
    return new Clearance(
        nextCallId(),
        Ruling.of(current, request.lane(), request.method(), request.url()),
        forwardTo == null ? null : Ruling.of(current, Lane.SECURE, request.method(), forwardTo));
  }

  /** Fails with a {@link CallFailure} and nothing else. */
  Mono<Reply> send(Trip trip, Request request) {
    return Mono.defer(
        () -> {
          // Only a decision of the policy in force counts, which is how a new one reaches open
          // connections.
          Clearance recorded = trip.takeRecorded();
          if (recorded != null
              && recorded.connection().decision().policyDigest().equals(policy.get().digest())) {
            return new Passage(trip, request, recorded).run(true);
          }
          closeUnused(recorded, "the allowlist changed");
          Clearance clearance = clear(request);
          Ruling refused = clearance.refusal();
          if (refused != null) {
            refuse(trip.merchant(), trip.paymentId(), refused);
            trip.add(new Hop(refused.lane(), refused.destination(), 0, "refused by the allowlist"));
            return Mono.error(
                new CallFailure(CallFailure.Kind.REFUSED, refused.decision().reason()));
          }
          return new Passage(trip, request, clearance).run(false);
        });
  }

  /** Tells the audit log that a call which it has on record never left. */
  void closeUnused(@Nullable Clearance recorded, String reason) {
    if (recorded != null) {
      note(new AuditEvent.Completed(recorded.callId(), null, "not sent: " + reason));
    }
  }

  void refuse(String merchant, @Nullable String paymentId, Ruling ruling) {
    refuse(nextCallId(), merchant, paymentId, ruling, null);
  }

  private void refuse(
      String callId,
      String merchant,
      @Nullable String paymentId,
      Ruling ruling,
      @Nullable String address) {
    note(
        ruling.record(
            callId, merchant, paymentId, address, "refused: " + ruling.decision().reason()));
    metrics.refused(ruling.lane());
    alerts.raise(
        ruling.lane() == Lane.CALLBACK ? Alert.CALLBACK_NOT_ALLOWED : Alert.DESTINATION_REFUSED,
        "A "
            + ruling.lane().label()
            + " call for merchant "
            + merchant
            + " was refused: "
            + ruling.decision().reason());
  }

  private String nextCallId() {
    return callIdPrefix + Long.toString(calls.incrementAndGet(), 36);
  }

  /** Queues a record that nothing waits for. */
  private void note(AuditEvent event) {
    audit.record(event);
  }

  /** One allowed request, from its first audit record to its last. */
  private final class Passage {
    private final Clearance clearance;
    private final String callId;
    private final long started = System.nanoTime();
    private final AtomicBoolean ended = new AtomicBoolean();
    private final Trip trip;
    private final Request request;
    private final Ruling connection;
    private final @Nullable Ruling forward;
    private final Transmission transmission;
    private volatile boolean awaitingAudit;

    Passage(Trip trip, Request request, Clearance clearance) {
      this.clearance = clearance;
      this.callId = clearance.callId();
      this.trip = trip;
      this.request = request;
      this.connection = clearance.connection();
      this.forward = clearance.forward();
      this.transmission =
          new Transmission(
              request,
              connection.allowedTarget(),
              forward == null ? null : forward.allowedTarget(),
              trip.deadline());
    }

    Mono<Reply> run(boolean alreadyRecorded) {
      // A client certificate is for the acquirer alone, never for Secure Proxy or the Gateway.
      String acquirer = request.lane() == Lane.DIRECT ? trip.acquirer() : null;
      Mono<Reply> call =
          connections
              .client(connection.allowedTarget(), connection.decision().addresses(), acquirer)
              .flatMap(
                  client -> {
                    awaitingAudit = false;
                    return transmission.over(client);
                  });
      if (request.movesMoney() && !alreadyRecorded) {
        awaitingAudit = true;
        call = recordDecisions(null, null).then(call);
      }
      return call.timeout(trip.remaining(), Mono.error(TimeoutException::new))
          .onErrorMap(this::failure)
          .doOnNext(reply -> end("HTTP " + reply.status(), false))
          .doOnCancel(
              () -> end(transmission.abandon() ? "abandoned" : "not sent: abandoned", false));
    }

    /** Completes when the records are on disk. */
    private Mono<Void> recordDecisions(@Nullable String address, @Nullable String result) {
      return Mono.when(
          clearance.records(trip.merchant(), trip.paymentId(), address, result).stream()
              .map(audit::record)
              .toList());
    }

    private CallFailure failure(Throwable error) {
      boolean left = transmission.abandon();
      if (awaitingAudit) {
        end("not sent: the audit log cannot be written", false);
        return new CallFailure(CallFailure.Kind.HELD_BACK, "the audit log cannot be written");
      }
      if (!left
          && Throwables.getRootCause(error) instanceof CheckedResolver.AddressRefused refused) {
        String reason = String.valueOf(refused.getMessage());
        refuse(
            callId,
            trip.merchant(),
            trip.paymentId(),
            connection.overturned(reason),
            refused.address());
        end("refused by the allowlist", true);
        return new CallFailure(CallFailure.Kind.REFUSED, reason);
      }
      Trouble trouble = Trouble.of(error);
      String words = (trouble == Trouble.BROKEN && !left ? Trouble.NO_CONNECTION : trouble).words();
      trip.tag(LOG.atDebug())
          .log("A call to {} failed with {}", connection.target(), error.getClass().getName());
      end(left ? words : "not sent: " + words, false);
      return new CallFailure(
          left ? CallFailure.Kind.LOST : CallFailure.Kind.UNREACHABLE,
          connection.allowedTarget().authority() + ": " + words);
    }

    private void end(String result, boolean refusalRecorded) {
      if (ended.getAndSet(true)) {
        return;
      }
      if (request.movesMoney()) {
        note(new AuditEvent.Completed(callId, transmission.address(), result));
      } else if (!refusalRecorded) {
        recordDecisions(transmission.address(), result);
      }
      long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started);
      String destination = requireNonNullElse(forward, connection).destination();
      trip.add(new Hop(request.visibleLane(), destination, millis, result));
      trip.tag(LOG.atDebug())
          .log("{} {}: {} in {} ms", request.visibleLane().label(), destination, result, millis);
    }
  }
}

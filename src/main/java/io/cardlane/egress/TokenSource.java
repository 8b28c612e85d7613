package io.cardlane.egress;

import io.cardlane.acquirer.Reply;
import io.cardlane.model.CardToken;
import io.cardlane.model.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** One OAuth client's token: fetched once for all who wait, and renewed before it expires. */
final class TokenSource {
  private static final Duration ASSUMED_LIFE = Duration.ofMinutes(5);
  private static final Duration LONGEST_LIFE = Duration.ofDays(1);
  private static final Duration LONGEST_MARGIN = Duration.ofSeconds(30);

  /** A wrong secret stays wrong, and repeating it can get an account locked. */
  private static final Backoff AFTER_REJECTION =
      new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(1));

  private static final Backoff AFTER_FAILURE =
      new Backoff(Duration.ofMillis(100), Duration.ofSeconds(1));
  private static final Backoff IN_BACKGROUND =
      new Backoff(Duration.ofMillis(250), Duration.ofMinutes(5));

  private final Supplier<Mono<Reply>> endpoint;
  private final Consumer<CallFailure> onRejection;
  private final boolean declared;
  private final Clock clock;

  private volatile @Nullable AccessToken token;
  private volatile boolean usedSinceFetch;
  private @Nullable Mono<AccessToken> fetch;
  private @Nullable CallFailure failure;
  private int failures;
  private long retryAt;
  private volatile Duration askedToWait = Duration.ZERO;
  private Disposable renewal = Disposables.disposed();
  private boolean closed;

  record AccessToken(Secret value, Deadline usableUntil) {}

  private record Backoff(Duration first, Duration longest) {
    long nanos(int failures) {
      return Math.min(first.toNanos() << Math.min(failures - 1, 16), longest.toNanos());
    }
  }

  /**
   * @param declared keeps the token fresh for ever; any other is renewed only while it is in use
   */
  TokenSource(
      Supplier<Mono<Reply>> endpoint,
      Consumer<CallFailure> onRejection,
      boolean declared,
      Clock clock) {
    this.clock = clock;
    this.endpoint = endpoint;
    this.onRejection = onRejection;
    this.declared = declared;
  }

  /** The token, if there is no need to wait for it. */
  @Nullable AccessToken current() {
    AccessToken cached = token;
    return cached != null && !cached.usableUntil().hasPassed() ? cached : null;
  }

  /** Fails with a {@link CallFailure} that is never of the kind LOST. */
  Mono<AccessToken> get(Deadline deadline) {
    return Mono.deferContextual(
        caller -> {
          AccessToken cached = current();
          if (cached != null) {
            usedSinceFetch = true;
            return Mono.just(cached);
          }
          return fetch(false, RequestObservations.parentIn(caller))
              .timeout(
                  deadline.remaining(),
                  Mono.error(
                      () -> new CallFailure(FailureKind.UNREACHABLE, "no token: timed out")));
        });
  }

  /** Forgets a token that met a 401, unless a newer one has already replaced it. */
  @SuppressWarnings("ReferenceEquality") // An endpoint may hand out the same value again.
  synchronized void drop(AccessToken rejected) {
    if (token == rejected) {
      token = null;
    }
  }

  void renew() {
    if (declared || usedSinceFetch) {
      fetch(true, Context.empty()).onErrorComplete().subscribe();
    }
  }

  synchronized @Nullable String problem() {
    return failure == null ? null : failure.reason();
  }

  synchronized void close() {
    closed = true;
    renewal.dispose();
  }

  private Mono<AccessToken> fetch(boolean renewing, ContextView trace) {
    Sinks.One<AccessToken> result;
    synchronized (this) {
      AccessToken cached = current();
      if (cached != null && !renewing) {
        return Mono.just(cached);
      }
      if (fetch != null) {
        return fetch;
      }
      if (failure != null && !renewing && retryAt - System.nanoTime() > 0) {
        return Mono.error(failure);
      }
      result = Sinks.one();
      fetch = result.asMono();
      usedSinceFetch = false;
      askedToWait = Duration.ZERO;
    }
    // Subscribed apart from any waiter, so that one who gives up cancels nothing for the others.
    long asked = System.nanoTime();
    Mono.defer(endpoint)
        .doOnNext(reply -> askedToWait = Pauses.askedBy(reply, clock))
        .map(reply -> read(reply, asked))
        .contextWrite(trace)
        .subscribe(
            fresh -> result.tryEmitValue(fetched(fresh)),
            error -> result.tryEmitError(failed(error)));
    return result.asMono();
  }

  private synchronized AccessToken fetched(AccessToken fresh) {
    token = fresh;
    fetch = null;
    failure = null;
    failures = 0;
    renewIn(Math.max(fresh.usableUntil().remaining().toNanos() * 2 / 3, IN_BACKGROUND.nanos(1)));
    return fresh;
  }

  private CallFailure failed(Throwable error) {
    CallFailure cause =
        error instanceof CallFailure known
            ? known
            : new CallFailure(FailureKind.UNREACHABLE, error.getClass().getName());
    // Whatever became of the token call, the payment that waits for it has not left.
    CallFailure reported =
        new CallFailure(
            cause.kind() == FailureKind.LOST ? FailureKind.UNREACHABLE : cause.kind(),
            "no token: " + cause.reason());
    boolean rejected = reported.kind() == FailureKind.UNAUTHORIZED;
    synchronized (this) {
      fetch = null;
      failure = reported;
      failures++;
      long pause =
          Math.max(
              (rejected ? AFTER_REJECTION : AFTER_FAILURE).nanos(failures), askedToWait.toNanos());
      retryAt = System.nanoTime() + pause;
      renewIn(Math.max(pause, IN_BACKGROUND.nanos(failures)));
    }
    if (rejected) {
      onRejection.accept(reported);
    }
    return reported;
  }

  private void renewIn(long nanos) {
    renewal.dispose();
    if (!closed) {
      renewal = Schedulers.parallel().schedule(this::renew, nanos, TimeUnit.NANOSECONDS);
    }
  }

  private static AccessToken read(Reply reply, long asked) {
    int status = reply.status();
    if (!reply.isSuccess()) {
      boolean temporary = status >= 500 || status == 408 || status == 429;
      throw new CallFailure(
          temporary ? FailureKind.UNREACHABLE : FailureKind.UNAUTHORIZED,
          "the token endpoint answered HTTP " + status);
    }
    String value = reply.json().path("access_token").textValue();
    if (value == null
        || value.isBlank()
        || !OutboundRequests.fitsHeader(value)
        || CardToken.appearsIn(value)) {
      throw new CallFailure(
          FailureKind.UNREACHABLE, "the token endpoint's reply has no usable access_token");
    }
    long seconds = reply.json().path("expires_in").asLong(ASSUMED_LIFE.toSeconds());
    long life = TimeUnit.SECONDS.toNanos(Math.max(1, Math.min(seconds, LONGEST_LIFE.toSeconds())));
    // Counted from the request and cut short, so that it is still valid when a call arrives.
    return new AccessToken(
        new Secret(value),
        new Deadline(asked + life - Math.min(life / 10, LONGEST_MARGIN.toNanos())));
  }
}

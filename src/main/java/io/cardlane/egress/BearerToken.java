package io.cardlane.egress;

import io.cardlane.acquirer.Reply;
import io.cardlane.model.CardToken;
import io.cardlane.model.Secret;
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

/** One OAuth client's token: fetched once for all who wait, and renewed before it expires. */
final class BearerToken {
  private static final Duration ASSUMED_LIFE = Duration.ofMinutes(5);
  private static final Duration LONGEST_LIFE = Duration.ofDays(1);
  private static final Duration LONGEST_MARGIN = Duration.ofSeconds(30);

  /** A wrong secret stays wrong, and repeating it can get an account locked. */
  private static final Backoff AFTER_REJECTION =
      new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(1));

  private static final Backoff AFTER_FAILURE =
      new Backoff(Duration.ofMillis(100), Duration.ofSeconds(1));
  private static final Backoff UNASKED = new Backoff(Duration.ofMillis(250), Duration.ofMinutes(5));

  private final Supplier<Mono<Reply>> endpoint;
  private final Consumer<CallFailure> onRejection;
  private final boolean declared;

  private volatile @Nullable Lease lease;
  private volatile boolean usedSinceFetch;
  private @Nullable Mono<Lease> fetch;
  private @Nullable CallFailure failure;
  private int failures;
  private long retryAt;
  private Disposable renewal = Disposables.disposed();
  private boolean closed;

  /**
   * @param usableUntil as {@link System#nanoTime} counts
   */
  record Lease(Secret value, long usableUntil) {
    Duration remaining() {
      return Duration.ofNanos(usableUntil - System.nanoTime());
    }
  }

  private record Backoff(Duration first, Duration longest) {
    long nanos(int failures) {
      return Math.min(first.toNanos() << Math.min(failures - 1, 16), longest.toNanos());
    }
  }

  /**
   * @param declared keeps the token fresh for ever; any other is renewed only while it is in use
   */
  BearerToken(Supplier<Mono<Reply>> endpoint, Consumer<CallFailure> onRejection, boolean declared) {
    this.endpoint = endpoint;
    this.onRejection = onRejection;
    this.declared = declared;
  }

  /** The token, if there is no need to wait for it. */
  @Nullable Lease current() {
    Lease held = lease;
    return held != null && held.usableUntil() - System.nanoTime() > 0 ? held : null;
  }

  /** Fails with a {@link CallFailure} that is never of the kind LOST. */
  Mono<Lease> get(Duration patience) {
    Lease held = current();
    if (held != null) {
      usedSinceFetch = true;
      return Mono.just(held);
    }
    return fetch(false)
        .timeout(
            patience,
            Mono.error(() -> new CallFailure(CallFailure.Kind.UNREACHABLE, "no token: timed out")));
  }

  /** Forgets a token that met a 401, unless a newer one has already replaced it. */
  @SuppressWarnings("ReferenceEquality") // An endpoint may hand out the same value again.
  synchronized void drop(Lease rejected) {
    if (lease == rejected) {
      lease = null;
    }
  }

  void renew() {
    if (declared || usedSinceFetch) {
      fetch(true).onErrorComplete().subscribe();
    }
  }

  synchronized @Nullable String problem() {
    return failure == null ? null : failure.reason();
  }

  synchronized void close() {
    closed = true;
    renewal.dispose();
  }

  private Mono<Lease> fetch(boolean ahead) {
    Sinks.One<Lease> result;
    synchronized (this) {
      Lease held = current();
      if (held != null && !ahead) {
        return Mono.just(held);
      }
      if (fetch != null) {
        return fetch;
      }
      if (failure != null && !ahead && retryAt - System.nanoTime() > 0) {
        return Mono.error(failure);
      }
      result = Sinks.one();
      fetch = result.asMono();
      usedSinceFetch = false;
    }
    // Subscribed apart from any waiter, so that one who gives up cancels nothing for the others.
    long asked = System.nanoTime();
    Mono.defer(endpoint)
        .map(reply -> read(reply, asked))
        .subscribe(
            fresh -> result.tryEmitValue(fetched(fresh)),
            error -> result.tryEmitError(failed(error)));
    return result.asMono();
  }

  private synchronized Lease fetched(Lease fresh) {
    lease = fresh;
    fetch = null;
    failure = null;
    failures = 0;
    renewIn(Math.max(fresh.remaining().toNanos() * 2 / 3, UNASKED.nanos(1)));
    return fresh;
  }

  private CallFailure failed(Throwable error) {
    CallFailure cause =
        error instanceof CallFailure known
            ? known
            : new CallFailure(CallFailure.Kind.UNREACHABLE, error.getClass().getName());
    // Whatever became of the token call, the payment that waits for it has not left.
    CallFailure told =
        new CallFailure(
            cause.kind() == CallFailure.Kind.LOST ? CallFailure.Kind.UNREACHABLE : cause.kind(),
            "no token: " + cause.reason());
    boolean rejected = told.kind() == CallFailure.Kind.UNAUTHORIZED;
    synchronized (this) {
      fetch = null;
      failure = told;
      failures++;
      long pause = (rejected ? AFTER_REJECTION : AFTER_FAILURE).nanos(failures);
      retryAt = System.nanoTime() + pause;
      renewIn(Math.max(pause, UNASKED.nanos(failures)));
    }
    if (rejected) {
      onRejection.accept(told);
    }
    return told;
  }

  private void renewIn(long nanos) {
    renewal.dispose();
    if (!closed) {
      renewal = Schedulers.parallel().schedule(this::renew, nanos, TimeUnit.NANOSECONDS);
    }
  }

  private static Lease read(Reply reply, long asked) {
    int status = reply.status();
    if (!reply.isSuccess()) {
      boolean passing = status >= 500 || status == 408 || status == 429;
      throw new CallFailure(
          passing ? CallFailure.Kind.UNREACHABLE : CallFailure.Kind.UNAUTHORIZED,
          "the token endpoint answered HTTP " + status);
    }
    String value = reply.json().path("access_token").textValue();
    if (value == null
        || value.isBlank()
        || !Requests.fitsHeader(value)
        || CardToken.appearsIn(value)) {
      throw new CallFailure(
          CallFailure.Kind.UNREACHABLE, "the token endpoint's reply has no usable access_token");
    }
    long seconds = reply.json().path("expires_in").asLong(ASSUMED_LIFE.toSeconds());
    long life = TimeUnit.SECONDS.toNanos(Math.max(1, Math.min(seconds, LONGEST_LIFE.toSeconds())));
    // Counted from the request and cut short, so that it is still valid when a call arrives.
    return new Lease(
        new Secret(value), asked + life - Math.min(life / 10, LONGEST_MARGIN.toNanos()));
  }
}

package io.cardlane.console;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Secret;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** Checks the admin token, limits attempts and keeps sessions in memory. */
final class AdminAuthenticator {
  record Session(String id, String csrf, String operator) {}

  enum Result {
    ADMITTED,
    WRONG,
    LOCKED_OUT
  }

  static final Duration SESSION_LIFE = Duration.ofHours(8);
  static final Duration LOCKOUT = Duration.ofMinutes(1);
  private static final int ATTEMPTS = 5;

  private final Secret token;
  private final Audit audit;
  private final SecureRandom random = new SecureRandom();
  private final Cache<String, Session> sessions;
  private final Cache<String, Integer> failures;

  AdminAuthenticator(Secret token, Audit audit, Clock clock) {
    this.token = token;
    this.audit = audit;
    this.sessions = cache(clock, SESSION_LIFE);
    this.failures = cache(clock, LOCKOUT);
  }

  /** Checks a script's bearer token. */
  Result check(ServerHttpRequest request) {
    String header =
        requireNonNullElse(request.getHeaders().getFirst(HttpHeaders.AUTHORIZATION), "");
    String scheme = "Bearer ";
    InetSocketAddress peer = request.getRemoteAddress();
    // A request with no token is no guess, and any web page could send one to lock the operator
    // out.
    return header.regionMatches(true, 0, scheme, 0, scheme.length())
        ? check(
            peer == null ? "unknown" : peer.getAddress().getHostAddress(),
            header.substring(scheme.length()))
        : Result.WRONG;
  }

  /** During a lockout even the right token is refused, or guessing could go on. */
  synchronized Result check(String address, String candidate) {
    int failed = requireNonNullElse(failures.getIfPresent(address), 0);
    if (failed >= ATTEMPTS) {
      return Result.LOCKED_OUT;
    }
    if (token.matches(candidate.strip())) {
      return Result.ADMITTED;
    }
    failures.put(address, failed + 1);
    audit.record(new AuditEvent.AuthenticationFailed("console", address));
    return Result.WRONG;
  }

  Session open(String operator) {
    Session session = new Session(unguessable(), unguessable(), operator);
    sessions.put(session.id(), session);
    audit.record(new AuditEvent.OperatorAction(operator, "sign-in", null, null, ""));
    return session;
  }

  Optional<Session> find(String id) {
    return Optional.ofNullable(sessions.getIfPresent(id));
  }

  void close(Session session) {
    sessions.invalidate(session.id());
  }

  private String unguessable() {
    byte[] bytes = new byte[24];
    random.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  private static <V> Cache<String, V> cache(Clock clock, Duration life) {
    return Caffeine.newBuilder()
        .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
        .expireAfterWrite(life)
        .maximumSize(10_000)
        .build();
  }
}

package io.cardlane.console;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Secret;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.ResponseCookie;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Lets a browser in by its session and a script by the token, and refuses forged requests. */
final class AccessControl {
  private static final String COOKIE = "cardlane-console";
  private static final int NAME_LIMIT = 60;

  private final AdminAuthenticator authenticator;
  private final Screens screens;
  private final boolean tls;

  AccessControl(AdminAuthenticator authenticator, Screens screens, boolean tls) {
    this.authenticator = authenticator;
    this.screens = screens;
    this.tls = tls;
  }

  HandlerFunction<ServerResponse> admitting(
      Function<ConsoleRequest, Mono<ServerResponse>> handler) {
    return request ->
        fields(request)
            .flatMap(
                fields ->
                    request.path().startsWith("/api/")
                        ? asScript(request, fields, handler)
                        : asBrowser(request, fields, handler));
  }

  Mono<ServerResponse> signInPage(int status, @Nullable String problem) {
    return screens.page(
        status, "sign-in", "Sign in", null, Map.of("problem", requireNonNullElse(problem, "")));
  }

  Mono<ServerResponse> signIn(ServerRequest request) {
    return fields(request)
        .flatMap(
            fields -> {
              if (isCrossSite(request)) {
                return signInPage(403, "That form came from another site.");
              }
              return switch (authenticator.check(
                  address(request), fields.getOrDefault("token", ""))) {
                case LOCKED_OUT -> signInPage(429, "Too many wrong tokens. Try again in a minute.");
                case WRONG -> signInPage(401, "That is not the admin token.");
                case ADMITTED ->
                    Screens.redirect("/")
                        .cookie(
                            cookie(
                                request,
                                authenticator.open(operator(fields.get("operator"), request)).id(),
                                AdminAuthenticator.SESSION_LIFE))
                        .build();
              };
            });
  }

  Mono<ServerResponse> signOut(ConsoleRequest admitted) {
    authenticator.close(requireNonNull(admitted.session()));
    return Screens.redirect("/sign-in").cookie(cookie(admitted.http(), "", Duration.ZERO)).build();
  }

  private Mono<ServerResponse> asScript(
      ServerRequest request,
      Map<String, String> fields,
      Function<ConsoleRequest, Mono<ServerResponse>> handler) {
    return switch (authenticator.check(request.exchange().getRequest())) {
      case LOCKED_OUT ->
          screens.jsonError(
              429, "too-many-attempts", "Too many wrong tokens. Try again in a minute.");
      case WRONG ->
          screens.jsonError(
              401, "unauthorized", "Send the admin token as Authorization: Bearer TOKEN");
      case ADMITTED ->
          handler.apply(
              new ConsoleRequest(request, fields, operator(fields.get("operator"), request), null));
    };
  }

  private Mono<ServerResponse> asBrowser(
      ServerRequest request,
      Map<String, String> fields,
      Function<ConsoleRequest, Mono<ServerResponse>> handler) {
    AdminAuthenticator.Session session =
        Optional.ofNullable(request.cookies().getFirst(COOKIE))
            .flatMap(cookie -> authenticator.find(cookie.getValue()))
            .orElse(null);
    if (session == null) {
      return Screens.redirect("/sign-in").build();
    }
    ConsoleRequest admitted = new ConsoleRequest(request, fields, session.operator(), session);
    if (request.method().equals(HttpMethod.POST)
        && (isCrossSite(request) || !new Secret(session.csrf()).matches(admitted.field("csrf")))) {
      return screens.problem(
          admitted,
          403,
          "forged",
          "That form did not come from this session. Reload the page and try again.");
    }
    return handler.apply(admitted);
  }

  private ResponseCookie cookie(ServerRequest request, String value, Duration life) {
    boolean https =
        tls || "https".equalsIgnoreCase(request.headers().firstHeader("X-Forwarded-Proto"));
    return ResponseCookie.from(COOKIE, value)
        .path("/")
        .httpOnly(true)
        .sameSite("Strict")
        .secure(https)
        .maxAge(life)
        .build();
  }

  private static Mono<Map<String, String>> fields(ServerRequest request) {
    return request
        .formData()
        .publishOn(Schedulers.boundedElastic())
        .map(
            form -> {
              Map<String, String> fields = new HashMap<>(request.queryParams().toSingleValueMap());
              fields.putAll(form.toSingleValueMap());
              fields.values().removeIf(Objects::isNull);
              return fields;
            });
  }

  private static boolean isCrossSite(ServerRequest request) {
    String site = request.headers().firstHeader("Sec-Fetch-Site");
    return site != null && !site.equals("same-origin") && !site.equals("none");
  }

  /** Everyone shares one token, so the name is only what the person gave; the address is a fact. */
  private static String operator(@Nullable String name, ServerRequest request) {
    String given = name == null || name.isBlank() ? "admin" : name.strip();
    return given.substring(0, Math.min(given.length(), NAME_LIMIT)) + " at " + address(request);
  }

  private static String address(ServerRequest request) {
    return request
        .remoteAddress()
        .map(peer -> peer.getAddress().getHostAddress())
        .orElse("unknown");
  }
}

package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.merchant.Onboarding;
import io.cardlane.merchant.RateLimit;
import io.cardlane.protocol.request.TokenRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import reactor.core.publisher.Mono;

/** The configuration flow's routes. They come before any credentials exist, so they take none. */
final class OnboardingHandlers {
  private static final int STEPS_PER_SECOND = 20;
  private static final String APPLICATION = "vtex";

  private final Onboarding onboarding;
  private final Pages pages;
  private final Origins origins;
  private final Audit audit;
  private final RateLimit steps = new RateLimit(STEPS_PER_SECOND, "onboarding requests");

  OnboardingHandlers(Onboarding onboarding, Pages pages, Origins origins, Audit audit) {
    this.onboarding = onboarding;
    this.pages = pages;
    this.origins = origins;
    this.audit = audit;
  }

  Mono<Void> token(InboundCall call) {
    steps.admit();
    return call.body()
        .map(TokenRequest::read)
        .doOnNext(request -> checkApplication(request.applicationId()))
        .flatMap(request -> onboarding.begin(request.returnUrl()))
        .flatMap(
            token ->
                secret(call, JsonWriter.of("applicationId", APPLICATION, "token", token.reveal())));
  }

  /** Shows the sign-in page, and takes its form. */
  Mono<Void> signIn(InboundCall call) {
    steps.admit();
    String token = call.query("token");
    return onboarding
        .destination(token)
        .map(
            store ->
                call.method().equals("POST")
                    ? submit(call, token, store)
                    : pages.signIn(call, store, false))
        .defaultIfEmpty(
            Mono.defer(
                () ->
                    pages.notice(
                        call,
                        400,
                        "This link has expired",
                        "It works once, for 30 minutes. Start again from your VTEX Admin.")))
        .flatMap(answer -> answer);
  }

  Mono<Void> credentials(InboundCall call) {
    steps.admit();
    checkApplication(call.query("applicationId"));
    return onboarding
        .collect(call.query("authorizationCode"))
        .switchIfEmpty(
            Mono.error(
                () -> {
                  recordFailure(call);
                  return new HttpError(
                      401, "unauthorized", "The authorizationCode is wrong, used or expired");
                }))
        .flatMap(
            pair ->
                secret(
                    call,
                    JsonWriter.of(
                        "applicationId",
                        APPLICATION,
                        "appKey",
                        pair.appKey(),
                        "appToken",
                        pair.appToken().reveal())));
  }

  private Mono<Void> submit(InboundCall call, String token, String store) {
    return call.body()
        .flatMap(form -> onboarding.signIn(token, codeIn(form)))
        .map(call::redirect)
        .defaultIfEmpty(
            Mono.defer(
                () -> {
                  recordFailure(call);
                  return pages.signIn(call, store, true);
                }))
        .flatMap(answer -> answer);
  }

  private static String codeIn(byte[] form) {
    try {
      return new QueryStringDecoder(new String(form, UTF_8), false)
          .parameters()
          .getOrDefault("code", List.of(""))
          .get(0);
    } catch (IllegalArgumentException e) {
      throw new HttpError(400, "malformed-body", "The body is not a URL-encoded form");
    }
  }

  private static void checkApplication(String applicationId) {
    if (!applicationId.equalsIgnoreCase(APPLICATION)) {
      throw new HttpError(400, "invalid-field", "applicationId must be " + APPLICATION);
    }
  }

  private static Mono<Void> secret(InboundCall call, byte[] json) {
    return call.with("Cache-Control", "no-store").json(200, json);
  }

  private void recordFailure(InboundCall call) {
    audit.record(new AuditEvent.AuthenticationFailed("onboarding", origins.label(call)));
  }
}

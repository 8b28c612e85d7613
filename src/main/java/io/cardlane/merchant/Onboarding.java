package io.cardlane.merchant;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.RefusedException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import reactor.core.publisher.Mono;

/**
 * VTEX's configuration flow. A declared merchant signs in with a code from the operator, and VTEX
 * then collects that merchant's AppKey and AppToken. Every code works once and expires.
 */
public final class Onboarding {
  private static final Duration SIGN_IN_WITHIN = Duration.ofMinutes(30);
  private static final Duration COLLECT_WITHIN = Duration.ofMinutes(5);

  private final MerchantSettings settings;
  private final Audit audit;
  private final Clock clock;
  private final OneTimeCodes signInCodes;
  private final OneTimeCodes tokens;
  private final OneTimeCodes authorizationCodes;

  public Onboarding(MerchantSettings settings, KeyValueStore values, Audit audit, Clock clock) {
    this.settings = settings;
    this.audit = audit;
    this.clock = clock;
    this.signInCodes = new OneTimeCodes(values, "sign-in-code");
    this.tokens = new OneTimeCodes(values, "onboarding-token");
    this.authorizationCodes = new OneTimeCodes(values, "authorization-code");
  }

  /** The operator's step: a code to hand to the merchant. Empty if none has this name. */
  public Mono<Secret> issueCode(String merchant, Instant expiresAt, String operator) {
    return credentialsOf(merchant)
        .delayUntil(
            unused -> record(operator, "issue-sign-in-code", merchant, "valid until " + expiresAt))
        .flatMap(unused -> signInCodes.issue(merchant, expiresAt));
  }

  /**
   * VTEX's first step: the token with which it sends the merchant to the sign-in page.
   *
   * @throws RefusedException if the merchant may not be sent back to this URL
   */
  public Mono<Secret> begin(Secret returnUrl) {
    if (!isAllowed(returnUrl.reveal())) {
      throw new RefusedException(
          "return-url-not-allowed",
          "returnUrl must be an https URL on a host in the setting onboarding.returnHosts");
    }
    return tokens.issue(returnUrl.reveal(), clock.instant().plus(SIGN_IN_WITHIN));
  }

  /** The host that signing in would hand the credentials to. Empty if the token is no good. */
  public Mono<String> destination(String token) {
    return tokens.peek(token).map(url -> URI.create(url).getHost());
  }

  /** The URL to send the merchant back to. Empty if the code or the token is no good. */
  public Mono<Secret> signIn(String token, String code) {
    return signInCodes
        .use(code)
        .zipWhen(merchant -> tokens.use(token))
        .flatMap(both -> authorize(both.getT1(), both.getT2()));
  }

  /** VTEX's last step. Empty if the code is no good. */
  public Mono<MerchantSettings.AppCredentials> collect(String authorizationCode) {
    return authorizationCodes
        .use(authorizationCode)
        .delayUntil(
            merchant -> record("onboarding", "hand-over-credentials", merchant, "collected"))
        .flatMap(this::credentialsOf);
  }

  private Mono<Secret> authorize(String merchant, String returnUrl) {
    return record("onboarding", "sign-in", merchant, "for " + URI.create(returnUrl).getHost())
        .then(authorizationCodes.issue(merchant, clock.instant().plus(COLLECT_WITHIN)))
        .map(code -> new Secret(withCode(returnUrl, code.reveal())));
  }

  private static String withCode(String url, String code) {
    if (url.endsWith("authorizationCode=")) {
      return url + code;
    }
    return url + (url.contains("?") ? "&" : "?") + "authorizationCode=" + code;
  }

  private boolean isAllowed(String url) {
    URI uri;
    try {
      uri = new URI(url);
    } catch (URISyntaxException e) {
      return false;
    }
    if (!"https".equalsIgnoreCase(uri.getScheme())
        || uri.getHost() == null
        || uri.getRawUserInfo() != null) {
      return false;
    }
    String host = uri.getHost().toLowerCase(Locale.ROOT);
    String anyFirstLabel = "*." + host.substring(host.indexOf('.') + 1);
    return settings.returnHosts().stream()
        .anyMatch(
            allowed ->
                allowed.equalsIgnoreCase(host)
                    || (host.contains(".") && allowed.equalsIgnoreCase(anyFirstLabel)));
  }

  private Mono<MerchantSettings.AppCredentials> credentialsOf(String merchant) {
    return Mono.justOrEmpty(
        settings.declared().stream()
            .filter(each -> each.merchant().id().equals(merchant))
            .map(MerchantSettings.Declared::credentials)
            .findFirst());
  }

  private Mono<Void> record(String who, String action, String merchant, String detail) {
    return audit.record(new AuditEvent.OperatorAction(who, action, merchant, null, detail));
  }
}

package io.cardlane.protocol;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.merchant.Merchants;
import io.cardlane.merchant.RateLimit;
import io.cardlane.payment.rules.Merchant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Checks a call's credentials and its merchant's rate, before any of its body is read. */
final class MerchantAuthenticator {
  private final Merchants merchants;
  private final Origins origins;
  private final Audit audit;
  private final Function<String, RateLimit> newLimit;
  private final Map<String, RateLimit> limits = new ConcurrentHashMap<>();
  private final RefusedCallers refused = new RefusedCallers();

  MerchantAuthenticator(Merchants merchants, Origins origins, Audit audit, int requestsPerSecond) {
    this.merchants = merchants;
    this.origins = origins;
    this.audit = audit;
    this.newLimit = merchant -> new RateLimit(requestsPerSecond, "requests of this merchant");
  }

  InboundCall.Handler authenticated(BiFunction<InboundCall, Merchant, Mono<Void>> handler) {
    return call ->
        authenticate(call)
            .flatMap(
                merchant -> {
                  limits.computeIfAbsent(merchant.id(), newLimit).admit();
                  return handler.apply(call, merchant);
                });
  }

  private Mono<Merchant> authenticate(InboundCall call) {
    String key = call.header("X-PROVIDER-API-AppKey");
    String token = call.header("X-PROVIDER-API-AppToken");
    if (key == null || key.isEmpty()) {
      key = call.header("X-VTEX-API-AppKey");
      token = call.header("X-VTEX-API-AppToken");
    }
    if (key == null || key.isEmpty() || token == null || token.isEmpty()) {
      return refuse(
          call, key, "Send X-VTEX-API-AppKey and X-VTEX-API-AppToken, or the X-PROVIDER-API pair");
    }
    return merchants
        .authenticate(key, token)
        .switchIfEmpty(refuse(call, key, "The AppKey or the AppToken is wrong"));
  }

  private Mono<Merchant> refuse(InboundCall call, @Nullable String key, String message) {
    return Mono.error(
        () -> {
          String from = origins.label(call);
          audit.record(new AuditEvent.AuthenticationFailed("gateway", from));
          Optional.ofNullable(key)
              .flatMap(merchants::holderOf)
              .ifPresentOrElse(
                  merchant -> refused.wrongToken(merchant, from), () -> refused.unknownKey(from));
          return new HttpError(401, "unauthorized", message);
        });
  }
}

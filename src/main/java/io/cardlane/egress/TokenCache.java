package io.cardlane.egress;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Secret;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The OAuth tokens of all accounts. */
final class TokenCache implements AutoCloseable {
  private static final int MAX_UNDECLARED = 20_000;

  private final PolicyEnforcer enforcer;
  private final Duration budget;
  private final Set<String> mutualTls;
  private final Alerts alerts;
  private final Clock clock;
  private final Map<GrantKey, TokenSource> declared = new ConcurrentHashMap<>();
  private final Map<DeclaredAccount, TokenSource> byAccount = new ConcurrentHashMap<>();
  private final Cache<GrantKey, TokenSource> undeclared =
      Caffeine.newBuilder()
          .maximumSize(MAX_UNDECLARED)
          .<GrantKey, TokenSource>removalListener(
              (key, token, cause) -> {
                if (token != null) {
                  token.close();
                }
              })
          .build();

  /**
   * @param body tells apart grants that differ only in scope
   * @param certificateOf the acquirer, if its client certificate may be bound into the token
   */
  private record GrantKey(
      String url,
      String client,
      Secret secret,
      @Nullable Body body,
      @Nullable String certificateOf) {}

  private record DeclaredAccount(String acquirer, String merchant, String account) {}

  TokenCache(PolicyEnforcer enforcer, EgressSettings settings, Alerts alerts, Clock clock) {
    this.clock = clock;
    this.enforcer = enforcer;
    this.budget = settings.callBudget();
    this.mutualTls = settings.clientCertificates().keySet();
    this.alerts = alerts;
  }

  /** Null for an account that does not use OAuth. */
  @Nullable TokenSource find(String merchant, Account account) {
    OAuthGrant grant = grant(account);
    if (grant == null) {
      return null;
    }
    GrantKey key = key(account, grant);
    TokenSource token = declared.get(key);
    return token != null
        ? token
        : undeclared.get(key, absent -> create(merchant, account, grant, false));
  }

  void declare(String merchant, Account account) {
    OAuthGrant grant = grant(account);
    if (grant == null) {
      return;
    }
    TokenSource created = create(merchant, account, grant, true);
    TokenSource earlier = declared.putIfAbsent(key(account, grant), created);
    byAccount.put(
        new DeclaredAccount(account.acquirer().name(), merchant, account.id()),
        requireNonNullElse(earlier, created));
    if (earlier == null) {
      created.renew();
    }
  }

  List<EgressState.TokenState> state(Instant now) {
    return byAccount.entrySet().stream()
        .map(
            entry -> {
              TokenSource.AccessToken token = entry.getValue().current();
              return new EgressState.TokenState(
                  entry.getKey().acquirer(),
                  entry.getKey().merchant(),
                  token == null ? null : now.plus(token.usableUntil().remaining()),
                  entry.getValue().problem());
            })
        .sorted(
            Comparator.comparing(EgressState.TokenState::acquirer)
                .thenComparing(EgressState.TokenState::merchant))
        .toList();
  }

  @Override
  public void close() {
    declared.values().forEach(TokenSource::close);
    undeclared.asMap().values().forEach(TokenSource::close);
  }

  /** Token calls pass no breaker: an open direct lane must not stop authorisations. */
  private TokenSource create(
      String merchant, Account account, OAuthGrant grant, boolean isDeclared) {
    String acquirer = account.acquirer().name();
    return new TokenSource(
        () ->
            enforcer.send(
                new CallContext(merchant, null, acquirer, budget),
                OutboundRequests.direct(grant.request())),
        rejection -> {
          if (isDeclared) {
            alerts.raise(
                Alert.CREDENTIALS_REJECTED,
                acquirer
                    + " rejects the credentials of merchant "
                    + merchant
                    + ": "
                    + rejection.reason());
          }
        },
        isDeclared,
        clock);
  }

  private GrantKey key(Account account, OAuthGrant grant) {
    String acquirer = account.acquirer().name();
    return new GrantKey(
        grant.request().url(),
        grant.client(),
        grant.secret(),
        grant.request().body(),
        mutualTls.contains(acquirer) ? acquirer : null);
  }

  private static @Nullable OAuthGrant grant(Account account) {
    return account.acquirer().adapter().oauth(account.credentials()).orElse(null);
  }
}

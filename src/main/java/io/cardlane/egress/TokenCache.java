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

  private final Gate gate;
  private final Duration budget;
  private final Set<String> mutualTls;
  private final Alerts alerts;
  private final Map<Key, BearerToken> declared = new ConcurrentHashMap<>();
  private final Map<Holder, BearerToken> holders = new ConcurrentHashMap<>();
  private final Cache<Key, BearerToken> undeclared =
      Caffeine.newBuilder()
          .maximumSize(MAX_UNDECLARED)
          .<Key, BearerToken>removalListener(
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
  private record Key(
      String url,
      String client,
      Secret secret,
      @Nullable Body body,
      @Nullable String certificateOf) {}

  private record Holder(String acquirer, String merchant, String account) {}

  TokenCache(Gate gate, EgressSettings settings, Alerts alerts) {
    this.gate = gate;
    this.budget = settings.callBudget();
    this.mutualTls = settings.clientCertificates().keySet();
    this.alerts = alerts;
  }

  /** Null for an account that does not use OAuth. */
  @Nullable BearerToken find(String merchant, Account account) {
    OAuthGrant grant = grant(account);
    if (grant == null) {
      return null;
    }
    Key key = key(account, grant);
    BearerToken token = declared.get(key);
    return token != null
        ? token
        : undeclared.get(key, absent -> create(merchant, account, grant, false));
  }

  void declare(String merchant, Account account) {
    OAuthGrant grant = grant(account);
    if (grant == null) {
      return;
    }
    BearerToken created = create(merchant, account, grant, true);
    BearerToken earlier = declared.putIfAbsent(key(account, grant), created);
    holders.put(
        new Holder(account.acquirer().name(), merchant, account.id()),
        requireNonNullElse(earlier, created));
    if (earlier == null) {
      created.renew();
    }
  }

  List<EgressState.Token> state(Instant now) {
    return holders.entrySet().stream()
        .map(
            held -> {
              BearerToken.Lease lease = held.getValue().current();
              return new EgressState.Token(
                  held.getKey().acquirer(),
                  held.getKey().merchant(),
                  lease == null ? null : now.plus(lease.remaining()),
                  held.getValue().problem());
            })
        .sorted(
            Comparator.comparing(EgressState.Token::acquirer)
                .thenComparing(EgressState.Token::merchant))
        .toList();
  }

  @Override
  public void close() {
    declared.values().forEach(BearerToken::close);
    undeclared.asMap().values().forEach(BearerToken::close);
  }

  /** Token calls pass no breaker: an open direct lane must not stop authorisations. */
  private BearerToken create(
      String merchant, Account account, OAuthGrant grant, boolean isDeclared) {
    String acquirer = account.acquirer().name();
    return new BearerToken(
        () ->
            gate.send(new Trip(merchant, null, acquirer, budget), Requests.direct(grant.request())),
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
        isDeclared);
  }

  private Key key(Account account, OAuthGrant grant) {
    String acquirer = account.acquirer().name();
    return new Key(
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

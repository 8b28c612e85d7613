package io.cardlane.ledger;

import io.cardlane.model.Secret;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Small encrypted values that all nodes share: stored credentials, one-time codes, parked webhooks.
 * An expired value is as good as gone. Blocking and failure are as in {@link PaymentStore}.
 */
public interface KeyValueStore {
  Mono<Void> put(String kind, String key, Secret value, @Nullable Instant expiresAt);

  /** Stores the value unless there is one, and says so to exactly one of any concurrent callers. */
  Mono<Boolean> putIfAbsent(String kind, String key, Secret value, Instant expiresAt);

  Mono<Secret> get(String kind, String key);

  /** Removes the value and returns it to exactly one of any concurrent callers. */
  Mono<Secret> take(String kind, String key);

  Mono<Map<String, Secret>> list(String kind, int limit);
}

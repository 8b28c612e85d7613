package io.cardlane.egress;

import io.cardlane.acquirer.Account;
import io.cardlane.model.SecureProxy;
import org.jspecify.annotations.Nullable;

/**
 * On whose behalf a conversation with an acquirer runs.
 *
 * @param paymentId null for a probe of credentials
 * @param operation a bounded label for metrics, such as {@code authorize} or {@code look-up}
 */
public record OutboundCall(
    String merchant,
    @Nullable String paymentId,
    String operation,
    Account account,
    @Nullable SecureProxy proxy) {}

package io.cardlane.allowlist;

import org.jspecify.annotations.Nullable;

/**
 * The policy's answer for one call, before DNS.
 *
 * @param entry the deciding entry: the narrowest that matches, or null if none does
 * @param addresses where the call may connect: what any matching allow entry permits
 * @param reason safe to log and to answer with, as it holds no path or query
 */
public record Decision(
    boolean allowed,
    @Nullable Entry entry,
    AddressRule addresses,
    String reason,
    String policyDigest) {
  public @Nullable String entryId() {
    return entry == null ? null : entry.id();
  }
}

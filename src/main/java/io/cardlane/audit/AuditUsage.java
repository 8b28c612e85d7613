package io.cardlane.audit;

import io.cardlane.model.Lane;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the audit log says of the allowlist's use.
 *
 * @param since the time of the oldest record read; null when there is none
 * @param entries allowed calls by the id of the deciding entry; an unused entry is missing
 * @param refusals the most frequent first
 * @param unlistedRefusals refused calls to destinations beyond the first thousand
 * @param lastPolicyDigest the policy in force at the newest call or policy change
 */
public record AuditUsage(
    @Nullable Instant since,
    Map<String, Use> entries,
    List<Refusal> refusals,
    long unlistedRefusals,
    @Nullable String lastPolicyDigest) {
  public static final AuditUsage NONE = new AuditUsage(null, Map.of(), List.of(), 0, null);

  public record Use(long count, Instant last) {}

  /**
   * @param entry the deny entry; null when no entry matched
   */
  public record Refusal(
      Lane lane,
      String method,
      String host,
      String path,
      @Nullable String entry,
      long count,
      Instant last) {}
}

package io.cardlane.audit;

import io.cardlane.model.Lane;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Adds decisions up into an {@link AuditUsage}. */
final class UsageTally {
  private static final int MAX_DESTINATIONS = 1000;

  private record Destination(
      Lane lane, String method, String host, String path, @Nullable String entry) {}

  private final Map<String, AuditUsage.Use> entries = new TreeMap<>();
  private final Map<Destination, AuditUsage.Use> refused = new LinkedHashMap<>();
  private @Nullable Instant since;
  private @Nullable String policy;
  private long unlisted;

  void add(AuditRecord record) {
    since = since == null ? record.time() : since;
    if (record.event() instanceof AuditEvent.PolicyChanged change) {
      policy = change.policyDigest();
    }
    if (!(record.event() instanceof AuditEvent.Call call)) {
      return;
    }
    policy = call.policyDigest();
    var once = new AuditUsage.Use(1, record.time());
    if (!call.allowed()) {
      var destination =
          new Destination(call.lane(), call.method(), call.host(), call.path(), call.entry());
      if (refused.size() < MAX_DESTINATIONS || refused.containsKey(destination)) {
        refused.merge(destination, once, UsageTally::sum);
      } else {
        unlisted++;
      }
    } else if (call.entry() != null) {
      entries.merge(call.entry(), once, UsageTally::sum);
    }
  }

  AuditUsage result() {
    List<AuditUsage.Refusal> refusals = new ArrayList<>();
    refused.forEach(
        (to, use) ->
            refusals.add(
                new AuditUsage.Refusal(
                    to.lane(),
                    to.method(),
                    to.host(),
                    to.path(),
                    to.entry(),
                    use.count(),
                    use.last())));
    refusals.sort(Comparator.comparingLong(AuditUsage.Refusal::count).reversed());
    return new AuditUsage(since, entries, refusals, unlisted, policy);
  }

  private static AuditUsage.Use sum(AuditUsage.Use a, AuditUsage.Use b) {
    return new AuditUsage.Use(
        a.count() + b.count(), a.last().isAfter(b.last()) ? a.last() : b.last());
  }
}

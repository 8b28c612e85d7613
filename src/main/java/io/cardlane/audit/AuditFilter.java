package io.cardlane.audit;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which records to list.
 *
 * @param since inclusive
 * @param until exclusive
 * @param fields values that a record must have, by the names in its JSON, in any letter case
 */
public record AuditFilter(
    @Nullable Instant since,
    @Nullable Instant until,
    @Nullable String node,
    Map<String, String> fields) {
  public static final AuditFilter ALL = new AuditFilter(null, null, null, Map.of());

  boolean accepts(AuditRecord record) {
    if ((since != null && record.time().isBefore(since))
        || (until != null && !record.time().isBefore(until))) {
      return false;
    }
    if (fields.isEmpty()) {
      return true;
    }
    Map<String, String> own = AuditJson.parse(AuditJson.line(record));
    return fields.entrySet().stream()
        .allMatch(field -> field.getValue().equalsIgnoreCase(own.get(field.getKey())));
  }
}

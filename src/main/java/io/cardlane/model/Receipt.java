package io.cardlane.model;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How an acquirer names an authorisation or an operation.
 *
 * @param notes what the adapter needs to remember for later calls; never card or buyer data
 */
public record Receipt(
    @Nullable String id,
    @Nullable String authorizationCode,
    @Nullable String nsu,
    Map<String, String> notes) {
  public static final Receipt NONE = of(null);

  public static Receipt of(@Nullable String id) {
    return new Receipt(id, null, null, Map.of());
  }

  public Receipt withNote(String name, String value) {
    return updatedBy(new Receipt(null, null, null, Map.of(name, value)));
  }

  /** This receipt with whatever the newer one adds or changes. */
  public Receipt updatedBy(Receipt newer) {
    Map<String, String> merged = new HashMap<>(notes);
    merged.putAll(newer.notes);
    return new Receipt(
        newer.id == null ? id : newer.id,
        newer.authorizationCode == null ? authorizationCode : newer.authorizationCode,
        newer.nsu == null ? nsu : newer.nsu,
        Map.copyOf(merged));
  }
}

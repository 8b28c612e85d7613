package io.cardlane.review;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Strings;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why one call is allowed or denied.
 *
 * @param entry the deciding entry; null when none matches
 * @param nearest when none matches, the allow entry that comes closest
 * @param misses the fields in which the nearest entry differs from the call
 */
public record Explanation(
    boolean allowed,
    String reason,
    @Nullable Entry entry,
    @Nullable Entry nearest,
    List<Miss> misses) {
  public record Miss(String field, String entryHas, String callHas) {
    /** An entry for another host is further off than any for this one. */
    int weight() {
      return switch (field) {
        case "host" -> 16;
        case "path", "port" -> 3;
        default -> 2;
      };
    }
  }

  public static Explanation of(Policy policy, Lane lane, String method, String url) {
    Target target;
    try {
      target = Target.parse(url);
    } catch (MalformedUrlException e) {
      return new Explanation(
          false, e.getMessage() + ", which no entry can allow", null, null, List.of());
    }
    Decision decision = policy.decide(lane, method, target);
    Entry deciding = decision.entry();
    if (deciding != null) {
      String reason =
          decision.allowed()
              ? "by " + deciding.id() + ", if the host's address is in: " + decision.addresses()
              : decision.reason();
      return new Explanation(decision.allowed(), reason, deciding, null, List.of());
    }
    Entry nearest =
        policy.allowEntries().stream()
            .min(
                Comparator.comparingInt(
                        (Entry entry) ->
                            misses(entry, lane, method, target).stream()
                                .mapToInt(Miss::weight)
                                .sum())
                    .thenComparingInt(entry -> -likeness(entry.url(), target)))
            .orElse(null);
    return new Explanation(
        false,
        decision.reason(),
        null,
        nearest,
        nearest == null ? List.of() : misses(nearest, lane, method, target));
  }

  private static List<Miss> misses(Entry entry, Lane lane, String method, Target target) {
    UrlPattern url = entry.url();
    List<Miss> misses = new ArrayList<>();
    if (!entry.coversLane(lane)) {
      misses.add(new Miss("lane", entry.laneLabel(), lane.label()));
    }
    if (!entry.coversMethod(method)) {
      misses.add(new Miss("method", entry.methodsLabel(), method));
    }
    if (!url.scheme().equals(target.scheme())) {
      misses.add(new Miss("scheme", url.scheme(), target.scheme()));
    }
    if (!url.matchesHost(target.host())) {
      misses.add(new Miss("host", url.host(), target.host()));
    }
    if (url.port() != target.port()) {
      misses.add(new Miss("port", String.valueOf(url.port()), String.valueOf(target.port())));
    }
    if (!entry.coversPath(target)) {
      misses.add(new Miss("path", url.path(), target.path()));
    }
    return misses;
  }

  private static int likeness(UrlPattern url, Target target) {
    return Strings.commonSuffix(url.host(), target.host()).length()
        + Strings.commonPrefix(url.path(), target.path()).length();
  }

  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add((allowed ? "ALLOWED " : "DENIED: ") + reason);
    Entry shown = entry != null ? entry : nearest;
    if (shown != null) {
      lines.add(
          (entry != null ? "Deciding entry: " : "Nearest entry: ")
              + shown.id()
              + " ("
              + shown.source()
              + ")");
      lines.add("  " + (shown.allows() ? "allow " : "deny ") + shown.url());
      lines.add("  lane: " + shown.laneLabel() + "; methods: " + shown.methodsLabel());
      if (!shown.reason().isEmpty()) {
        lines.add("  reason: " + shown.reason());
      }
    }
    misses.forEach(
        miss ->
            lines.add(
                "The "
                    + miss.field()
                    + " missed: the entry has "
                    + miss.entryHas()
                    + ", the call has "
                    + miss.callHas()));
    return lines.stream().map(Escapes::line).toList();
  }

  public ObjectNode json() {
    ObjectNode json =
        JsonNodeFactory.instance.objectNode().put("allowed", allowed).put("reason", reason);
    json.set("entry", entry == null ? json.nullNode() : EntryFields.json(entry));
    json.set("nearest", nearest == null ? json.nullNode() : EntryFields.json(nearest));
    ArrayNode missed = json.putArray("misses");
    misses.forEach(
        miss ->
            missed
                .addObject()
                .put("field", miss.field())
                .put("entry", miss.entryHas())
                .put("call", miss.callHas()));
    return json;
  }
}

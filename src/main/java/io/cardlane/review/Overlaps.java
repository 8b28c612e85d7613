package io.cardlane.review;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.model.Lane;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds entries whose every call is decided by others. */
public final class Overlaps {
  private final Policy policy;
  private final Samples samples;

  public Overlaps(Policy policy) {
    this.policy = policy;
    this.samples = Samples.of(policy.entries(), Stream.empty());
  }

  /** The allow entries that deny entries do not cancel altogether. */
  public List<Entry> inEffect() {
    return policy.allowEntries().stream()
        .filter(entry -> denials(rivalsByCall(entry)).isEmpty())
        .toList();
  }

  Optional<Finding> finding(Entry entry) {
    List<List<Entry>> rivals = rivalsByCall(entry);
    List<String> denials = entry.allows() ? denials(rivals) : List.of();
    if (!denials.isEmpty()) {
      return Optional.of(
          Finding.on(
              entry,
              Rule.SHADOWED,
              "all that it allows is denied by " + String.join(", ", denials)));
    }
    for (Entry wider : covering(entry, rivals)) {
      String other = wider.id() + " (" + wider.source() + ")";
      if (!covering(wider, rivalsByCall(wider)).contains(entry)) {
        return Optional.of(
            Finding.on(
                entry,
                Rule.SHADOWED,
                "it adds nothing to the wider " + other + "; remove one of them"));
      }
      if (policy.entries().indexOf(wider) < policy.entries().indexOf(entry)) {
        return Optional.of(
            Finding.on(
                entry, Rule.DUPLICATE, "it means the same as " + other + "; remove one of them"));
      }
    }
    return Optional.empty();
  }

  /** For each sample call of the entry, the other entries that match it. */
  private List<List<Entry>> rivalsByCall(Entry entry) {
    List<List<Entry>> rivals = new ArrayList<>();
    for (Target url : samples.of(entry.url())) {
      for (Lane lane : Lane.values()) {
        for (String method : Entry.METHODS) {
          if (entry.coversLane(lane) && entry.coversMethod(method)) {
            rivals.add(
                policy.matching(lane, method, url).stream()
                    .filter(other -> !other.id().equals(entry.id()))
                    .toList());
          }
        }
      }
    }
    return rivals;
  }

  /** The deny entries that between them match every call; none if any call escapes. */
  private static List<String> denials(List<List<Entry>> rivals) {
    boolean all =
        rivals.stream().allMatch(matching -> !matching.isEmpty() && !matching.get(0).allows());
    return all
        ? rivals.stream().map(matching -> matching.get(0).id()).distinct().toList()
        : List.of();
  }

  private static List<Entry> covering(Entry entry, List<List<Entry>> rivals) {
    return rivals.get(0).stream()
        .filter(
            other ->
                other.allows() == entry.allows() && other.addresses().covers(entry.addresses()))
        .filter(other -> rivals.stream().allMatch(matching -> matching.contains(other)))
        .toList();
  }
}

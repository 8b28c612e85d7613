package io.cardlane.review;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.model.Lane;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How two policies differ in what they permit, however they are written.
 *
 * @param opened calls that only the new policy permits
 * @param closed calls that only the old policy permits
 * @param edits entries added, removed or changed, whether or not that moves access
 */
public record Diff(List<Gain> opened, List<Gain> closed, List<Edit> edits) {
  /**
   * Calls that one policy permits and the other does not, with one of them as proof.
   *
   * @param entry the allow entry that permits them
   * @param deniedBy the other policy's deny entry that refuses them, if it is one that does
   * @param otherAddresses set when the other policy permits the call too, but to fewer addresses
   */
  public record Gain(
      Entry entry,
      Lane lane,
      String method,
      Target example,
      @Nullable Entry deniedBy,
      @Nullable AddressRule otherAddresses) {}

  public record Edit(String id, @Nullable Entry before, @Nullable Entry after) {}

  public static Diff between(Policy before, Policy after) {
    Samples samples = Samples.of(before.entries(), after.entries().stream().map(Entry::url));
    return new Diff(
        gains(before, after, samples), gains(after, before, samples), edits(before, after));
  }

  public boolean widens() {
    return !opened.isEmpty();
  }

  /**
   * A call is gained where no allow entry covered it, which an entry's own samples show, or where a
   * deny entry did, which the samples within that entry show.
   */
  private static List<Gain> gains(Policy from, Policy to, Samples samples) {
    List<Entry> denials = from.denyEntries();
    Map<List<String>, Gain> gains = new LinkedHashMap<>();
    for (Entry entry : to.allowEntries()) {
      List<Target> urls = new ArrayList<>(samples.of(entry.url()));
      denials.forEach(denial -> urls.addAll(samples.within(entry.url(), denial.url())));
      for (String method : entry.methods()) {
        for (Target url : urls) {
          gain(from, to, entry, method, url)
              .ifPresent(
                  gain ->
                      gains.putIfAbsent(
                          List.of(
                              entry.id(),
                              method,
                              gain.deniedBy() == null ? "" : gain.deniedBy().id()),
                          gain));
        }
      }
    }
    return List.copyOf(gains.values());
  }

  private static Optional<Gain> gain(
      Policy from, Policy to, Entry entry, String method, Target url) {
    Lane lane = requireNonNull(entry.lane());
    if (!to.decide(lane, method, url).allowed()) {
      return Optional.empty();
    }
    Decision other = from.decide(lane, method, url);
    if (!other.allowed()) {
      Entry deciding = other.entry();
      return Optional.of(
          new Gain(
              entry,
              lane,
              method,
              url,
              deciding == null || deciding.allows() ? null : deciding,
              null));
    }
    // A host that is an address has been checked against the addresses already.
    boolean same = url.address().isPresent() || other.addresses().covers(entry.addresses());
    return same
        ? Optional.empty()
        : Optional.of(new Gain(entry, lane, method, url, null, other.addresses()));
  }

  private static List<Edit> edits(Policy before, Policy after) {
    Map<String, Entry> old = new LinkedHashMap<>();
    before.entries().forEach(entry -> old.put(entry.id(), entry));
    List<Edit> edits = new ArrayList<>();
    for (Entry entry : after.entries()) {
      Entry was = old.remove(entry.id());
      if (was == null || !EntryFields.values(was).equals(EntryFields.values(entry))) {
        edits.add(new Edit(entry.id(), was, entry));
      }
    }
    old.values().forEach(entry -> edits.add(new Edit(entry.id(), entry, null)));
    return edits;
  }
}

package io.cardlane.allowlist;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.cardlane.model.Lane;
import io.cardlane.yaml.HeapReserve;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable allowlist. What no entry allows is denied, deny beats allow, and order is nothing.
 */
public final class Policy {
  private static final Comparator<Entry> DECIDING_FIRST =
      Comparator.comparing(Entry::allows)
          .thenComparingInt(entry -> -entry.url().specificity())
          .thenComparing(Entry::id);

  private final List<Entry> entries;
  private final EntryIndex index;
  private final String digest;

  public Policy(List<Entry> entries) {
    this(entries, new HeapReserve());
  }

  Policy(List<Entry> entries, HeapReserve reserve) {
    this.entries = List.copyOf(entries);
    this.index = new EntryIndex(entries, reserve);
    this.digest = digestOf(entries);
  }

  /** In the order of the files. */
  public List<Entry> entries() {
    return entries;
  }

  public List<Entry> allowEntries() {
    return entries.stream().filter(Entry::allows).toList();
  }

  public List<Entry> denyEntries() {
    return entries.stream().filter(entry -> !entry.allows()).toList();
  }

  /** Changes with any field of any entry, and not with comments, order or layout. */
  public String digest() {
    return digest;
  }

  /**
   * @param method in upper case
   */
  public Decision decide(Lane lane, String method, Target target) {
    List<Entry> matching = matching(lane, method, target);
    if (matching.isEmpty()) {
      return refusal(null, "no " + lane.label() + " entry allows this " + method + " to " + target);
    }
    Entry first = matching.get(0);
    if (!first.allows()) {
      return refusal(
          first, "the deny entry " + first.id() + " forbids this " + method + " to " + target);
    }
    target
        .address()
        .ifPresent(address -> matching.removeIf(entry -> !entry.addresses().permits(address)));
    if (matching.isEmpty()) {
      return refusal(
          first,
          target.host()
              + " is not among the addresses of "
              + first.id()
              + " ("
              + first.addresses()
              + ")");
    }
    AddressRule addresses =
        matching.stream().map(Entry::addresses).reduce(AddressRule::or).orElseThrow();
    return new Decision(true, matching.get(0), addresses, "allowed", digest);
  }

  /** Every entry that matches, whatever its addresses: deny entries first, then the narrowest. */
  public List<Entry> matching(Lane lane, String method, Target target) {
    List<Entry> found = index.candidates(target);
    found.removeIf(entry -> !entry.matches(lane, method, target));
    found.sort(DECIDING_FIRST);
    return found;
  }

  private Decision refusal(@Nullable Entry entry, String reason) {
    return new Decision(false, entry, AddressRule.NONE, reason, digest);
  }

  private static String digestOf(List<Entry> entries) {
    Hasher hasher = Hashing.sha256().newHasher();
    for (Entry entry : entries.stream().sorted(Comparator.comparing(Entry::id)).toList()) {
      Entry.Approval approval = entry.approval();
      Stream.of(
              entry.id(),
              entry.allows(),
              entry.lane(),
              entry.url(),
              entry.methods(),
              entry.addresses(),
              entry.reason(),
              approval.owner(),
              approval.approvedBy(),
              approval.reviewedOn(),
              approval.aocExpiresOn())
          .map(field -> Objects.toString(field, ""))
          .forEach(text -> hasher.putInt(text.length()).putUnencodedChars(text));
    }
    return hasher.hash().toString().substring(0, 32);
  }
}

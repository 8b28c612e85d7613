package io.cardlane.allowlist;

import io.cardlane.yaml.HeapReserve;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the few entries that could match a URL, by host and then segment by segment. */
final class EntryIndex {
  /** A branch for every segment of every entry would take more memory than the entries do. */
  private static final int MAX_UNSORTED = 8;

  private final Map<String, Branch> hosts = new HashMap<>();

  /**
   * The entries whose paths start alike. They are sorted by their next segment once they are many.
   */
  private static final class Branch {
    private List<Entry> entries = new ArrayList<>(1);
    private @Nullable Map<String, Branch> children;

    void add(Entry entry, int depth) {
      List<String> path = entry.url().folded();
      if (children != null && depth < path.size()) {
        children.computeIfAbsent(path.get(depth), segment -> new Branch()).add(entry, depth + 1);
        return;
      }
      entries.add(entry);
      if (children == null && entries.size() > MAX_UNSORTED) {
        List<Entry> unsorted = entries;
        entries = new ArrayList<>(0);
        children = new HashMap<>();
        unsorted.forEach(each -> add(each, depth));
      }
    }
  }

  EntryIndex(List<Entry> entries, HeapReserve reserve) {
    for (Entry entry : entries) {
      reserve.check(entry.source().file());
      hosts.computeIfAbsent(entry.url().host(), host -> new Branch()).add(entry, 0);
    }
  }

  List<Entry> candidates(Target target) {
    List<Entry> found = new ArrayList<>();
    collect(hosts.get(target.host()), target.folded(), 0, found);
    int dot = target.host().indexOf('.');
    if (dot > 0) {
      collect(hosts.get(UrlPattern.ANY + target.host().substring(dot)), target.folded(), 0, found);
    }
    return found;
  }

  private static void collect(
      @Nullable Branch branch, List<String> path, int depth, List<Entry> found) {
    if (branch == null) {
      return;
    }
    found.addAll(branch.entries);
    Map<String, Branch> children = branch.children;
    if (children != null && depth < path.size()) {
      collect(children.get(UrlPattern.ANY), path, depth + 1, found);
      if (!path.get(depth).equals(UrlPattern.ANY)) {
        collect(children.get(path.get(depth)), path, depth + 1, found);
      }
    }
  }
}

package io.cardlane.allowlist;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the few entries that could match a URL, by host and then segment by segment. */
final class EntryIndex {
  private final Node root = new Node();

  private static final class Node {
    final Map<String, Node> children = new HashMap<>();
    final List<Entry> entries = new ArrayList<>();

    Node child(String key) {
      return children.computeIfAbsent(key, unused -> new Node());
    }
  }

  EntryIndex(List<Entry> entries) {
    for (Entry entry : entries) {
      Node node = root.child(entry.url().host());
      for (String segment : entry.url().folded()) {
        node = node.child(segment);
      }
      node.entries.add(entry);
    }
  }

  List<Entry> candidates(Target target) {
    List<Entry> found = new ArrayList<>();
    collect(root.children.get(target.host()), target.folded(), 0, found);
    int dot = target.host().indexOf('.');
    if (dot > 0) {
      collect(
          root.children.get(UrlPattern.ANY + target.host().substring(dot)),
          target.folded(),
          0,
          found);
    }
    return found;
  }

  private static void collect(
      @Nullable Node node, List<String> path, int depth, List<Entry> found) {
    if (node == null) {
      return;
    }
    found.addAll(node.entries);
    if (depth < path.size()) {
      collect(node.children.get(UrlPattern.ANY), path, depth + 1, found);
      if (!path.get(depth).equals(UrlPattern.ANY)) {
        collect(node.children.get(path.get(depth)), path, depth + 1, found);
      }
    }
  }
}

package io.cardlane.review;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.allowlist.Entry;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** An entry as named texts, the same in the diff, the CSV and JSON. */
public final class EntryFields {
  static final List<String> NAMES =
      List.of(
          "id",
          "effect",
          "lane",
          "url",
          "methods",
          "addresses",
          "reason",
          "owner",
          "approvedBy",
          "reviewedOn",
          "aocExpiresOn");

  private EntryFields() {}

  /** In the order of {@link #NAMES}; an absent value is empty. */
  static List<String> values(Entry entry) {
    Entry.Approval approval = entry.approval();
    return Stream.of(
            entry.id(),
            entry.allows() ? "allow" : "deny",
            entry.laneLabel(),
            entry.url(),
            entry.methodsLabel(),
            entry.addresses(),
            entry.reason(),
            approval.owner(),
            approval.approvedBy(),
            approval.reviewedOn(),
            approval.aocExpiresOn())
        .map(value -> Objects.toString(value, ""))
        .toList();
  }

  public static ObjectNode json(Entry entry) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    List<String> values = values(entry);
    for (int i = 0; i < NAMES.size(); i++) {
      json.put(NAMES.get(i), values.get(i).isEmpty() ? null : values.get(i));
    }
    entry.methods().forEach(json.putArray("methods")::add);
    entry.addresses().items().forEach(json.putArray("addresses")::add);
    return entry.source().line() == 0
        ? json
        : json.put("file", entry.source().file()).put("line", entry.source().line());
  }
}

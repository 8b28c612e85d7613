package io.cardlane.review;

import static io.cardlane.review.Escapes.markdown;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.allowlist.Entry;
import io.cardlane.model.Lane;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A diff as Markdown for a pull request, or as JSON. */
public final class DiffOutput {
  private DiffOutput() {}

  public static String asMarkdown(Diff diff) {
    String verdict =
        diff.widens()
            ? "access widens"
            : diff.closed().isEmpty() ? "access is unchanged" : "access narrows";
    StringBuilder text = new StringBuilder("## Allowlist: " + verdict + "\n");
    if (diff.opened().stream().anyMatch(gain -> gain.lane() == Lane.SECURE)) {
      text.append("\n**Card data can go somewhere new:** the secure lane widens.\n");
    }
    section(text, "Newly allowed", diff.opened().stream().map(gain -> gain(gain, "was")).toList());
    section(
        text,
        "No longer allowed",
        diff.closed().stream().map(gain -> gain(gain, "is now")).toList());
    section(text, "Entries", diff.edits().stream().map(DiffOutput::edit).toList());
    return text.toString();
  }

  public static ObjectNode asJson(Diff diff) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("widens", diff.widens());
    json.putArray("opened").addAll(diff.opened().stream().map(DiffOutput::json).toList());
    json.putArray("closed").addAll(diff.closed().stream().map(DiffOutput::json).toList());
    ArrayNode edits = json.putArray("edits");
    for (Diff.Edit edit : diff.edits()) {
      ObjectNode item = edits.addObject().put("id", edit.id());
      item.set("before", edit.before() == null ? json.nullNode() : EntryFields.json(edit.before()));
      item.set("after", edit.after() == null ? json.nullNode() : EntryFields.json(edit.after()));
    }
    return json;
  }

  private static ObjectNode json(Diff.Gain gain) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("entry", gain.entry().id())
        .put("lane", gain.lane().label())
        .put("method", gain.method())
        .put("example", gain.example().url())
        .put("deniedBy", gain.deniedBy() == null ? null : gain.deniedBy().id())
        .put("addressesOnly", gain.otherAddresses() != null);
  }

  private static void section(StringBuilder text, String title, List<String> items) {
    if (!items.isEmpty()) {
      text.append("\n### ").append(title).append("\n\n");
      items.forEach(item -> text.append("- ").append(item).append('\n'));
    }
  }

  private static String gain(Diff.Gain gain, String tense) {
    String other = "matched by no entry";
    if (gain.deniedBy() != null) {
      other = "denied by " + markdown(gain.deniedBy().id());
    } else if (gain.otherAddresses() != null) {
      other =
          "limited to the addresses "
              + markdown(gain.otherAddresses().toString())
              + " instead of "
              + markdown(gain.entry().addresses().toString());
    }
    return "%s, %s lane: %s %s %s"
        .formatted(
            markdown(gain.entry().id()),
            gain.lane().label(),
            markdown(gain.method() + " " + gain.example().url()),
            tense,
            other);
  }

  private static String edit(Diff.Edit edit) {
    Entry before = edit.before();
    Entry after = edit.after();
    if (before == null || after == null) {
      Entry entry = requireNonNull(after == null ? before : after);
      return (after == null ? "Removed " : "Added ")
          + markdown(edit.id())
          + details(
              i -> i > 0 && !EntryFields.values(entry).get(i).isEmpty(),
              i -> markdown(EntryFields.values(entry).get(i)));
    }
    List<String> old = EntryFields.values(before);
    List<String> now = EntryFields.values(after);
    return "Changed "
        + markdown(edit.id())
        + details(
            i -> !old.get(i).equals(now.get(i)),
            i -> markdown(old.get(i)) + " to " + markdown(now.get(i)));
  }

  private static String details(IntPredicate shown, IntFunction<String> value) {
    return IntStream.range(0, EntryFields.NAMES.size())
        .filter(shown)
        .mapToObj(i -> "\n  - " + EntryFields.NAMES.get(i) + ": " + value.apply(i))
        .collect(Collectors.joining());
  }
}

package io.cardlane.review;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Entry;
import java.util.List;
import java.util.regex.Pattern;

/** Writes suggested entries in the allowlist's format. */
public final class EntryYaml {
  private static final Pattern PLAIN =
      Pattern.compile("(?!(?i:null)$)[A-Za-z]([\\w ;,.'()/*:-]*[\\w.)/*])?");

  private EntryYaml() {}

  public static String file(List<Entry> entries) {
    return """
        # Cardlane calls nothing that is not listed in this folder. Check it: cardlane allowlist check
        # Whoever reviews an entry adds owner, approvedBy and reviewedOn to it, and on the secure lane
        # aocExpiresOn, the day on which the acquirer's PCI attestation ends.
        version: 1
        allow:
        """
        + items(entries);
  }

  static String items(List<Entry> entries) {
    StringBuilder yaml = new StringBuilder();
    for (Entry entry : entries) {
      yaml.append("  - id: ").append(scalar(entry.id()));
      yaml.append("\n    lane: ").append(entry.laneLabel());
      yaml.append("\n    url: ").append(scalar(entry.url().toString()));
      yaml.append("\n    methods: ").append(entry.methods());
      if (!entry.addresses().equals(AddressRule.PUBLIC)) {
        yaml.append("\n    addresses: ")
            .append(entry.addresses().items().stream().map(EntryYaml::quoted).toList());
      }
      yaml.append("\n    reason: ").append(scalar(entry.reason())).append('\n');
    }
    return yaml.toString();
  }

  private static String scalar(String text) {
    return PLAIN.matcher(text).matches() && !text.contains(": ") ? text : quoted(text);
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}

package io.cardlane.allowlist;

import com.google.common.base.Splitter;
import io.cardlane.model.Lane;
import io.cardlane.yaml.YamlFile;
import io.cardlane.yaml.YamlNode;
import java.text.Normalizer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the entries of one file. Mistakes go to the file, and an entry with one is left out. */
final class EntryReader {
  private static final List<String> DENY_KEYS =
      List.of("id", "lane", "url", "methods", "reason", "owner", "approvedBy", "reviewedOn");
  private static final List<String> ALLOW_KEYS =
      Stream.concat(DENY_KEYS.stream(), Stream.of("addresses", "aocExpiresOn")).toList();
  private static final Pattern ID = Pattern.compile("[^\\p{C}\\p{Zl}\\p{Zp}]{1,128}");
  private static final Splitter COMMAS = Splitter.on(',').trimResults();

  private final YamlFile file;

  private EntryReader(YamlFile file) {
    this.file = file;
  }

  static List<Entry> read(YamlFile file) {
    YamlNode root = file.root().keys("version", "allow", "deny");
    root.get("version")
        .required("start the file with 'version: 1'")
        .text()
        .filter(version -> !List.of("1", "1.0").contains(version.strip()))
        .ifPresent(
            other -> root.get("version").reject("must be 1, the only one that this release reads"));
    EntryReader reader = new EntryReader(file);
    List<Entry> entries = new ArrayList<>();
    root.get("allow").list().forEach(item -> reader.entry(item, true).ifPresent(entries::add));
    root.get("deny").list().forEach(item -> reader.entry(item, false).ifPresent(entries::add));
    return entries;
  }

  private Optional<Entry> entry(YamlNode item, boolean allows) {
    if (!item.isMap()) {
      item.reject("must be an entry, with 'id:' and 'url:' lines");
      return Optional.empty();
    }
    item.keys(allows ? ALLOW_KEYS : DENY_KEYS);
    Optional<String> id =
        item.get("id").required("name the entry, as in 'id: acquirer-token'").as(EntryReader::id);
    Optional<UrlPattern> url =
        item.get("url")
            .required("add one such as https://api.acquirer.example/v1/charges")
            .as(EntryReader::url);
    YamlNode laneNode = item.get("lane");
    YamlNode methodsNode = item.get("methods");
    if (allows) {
      laneNode.required("choose proxy, secure, direct or callback");
      methodsNode.required("list them, as in 'methods: [POST]'");
    }
    Optional<Lane> lane = laneNode.choice(Lane.class);
    Optional<List<String>> methods = items(methodsNode, EntryReader::method);
    Optional<AddressRule> addresses =
        allows ? addresses(item.get("addresses")) : Optional.of(AddressRule.NONE);
    Entry.Approval approval =
        new Entry.Approval(
            note(item.get("owner")).orElse(null),
            note(item.get("approvedBy")).orElse(null),
            date(item.get("reviewedOn")).orElse(null),
            date(item.get("aocExpiresOn")).orElse(null));
    String reason = note(item.get("reason")).orElse("");
    if (id.isEmpty()
        || url.isEmpty()
        || methods.isEmpty()
        || addresses.isEmpty()
        || (lane.isEmpty() && (allows || laneNode.isPresent()))
        || (allows && methods.get().isEmpty())) {
      return Optional.empty();
    }
    if (allows && url.get().scheme().equals("http") && !addresses.get().isLoopbackOnly()) {
      item.get("url")
          .reject(
              "uses http, which is only for this machine; use https, or add 'addresses: [127.0.0.0/8]'");
      return Optional.empty();
    }
    Entry.Source source = new Entry.Source(item.file(), item.line());
    return Optional.of(
        new Entry(
            id.get(),
            allows,
            lane.orElse(null),
            url.get(),
            methods.get(),
            addresses.get(),
            reason,
            approval,
            source));
  }

  private Optional<AddressRule> addresses(YamlNode node) {
    return items(node, EntryReader::address)
        .map(rules -> rules.isEmpty() ? AddressRule.PUBLIC : AddressRule.anyOf(rules));
  }

  /** A list, or one text with commas. Empty after a mistake; an absent key has no items. */
  private <T> Optional<List<T>> items(YamlNode node, Function<String, T> parser) {
    List<YamlNode> written = node.list();
    if (node.isList() && written.isEmpty()) {
      // On a deny entry [] could mean all or none, and for addresses none or the default.
      node.reject("is an empty list; name at least one item");
    }
    Set<T> distinct = new LinkedHashSet<>();
    boolean whole = !(node.isPresent() && written.isEmpty());
    for (YamlNode item : written) {
      whole &=
          item.required()
              .as(
                  text -> {
                    for (String part : COMMAS.split(text)) {
                      file.accountFor(part);
                      distinct.add(parser.apply(part));
                    }
                    return text;
                  })
              .isPresent();
    }
    return whole ? Optional.of(List.copyOf(distinct)) : Optional.empty();
  }

  private static Optional<String> note(YamlNode node) {
    return node.text().map(EntryReader::tidy).filter(text -> !text.isEmpty());
  }

  private static Optional<LocalDate> date(YamlNode node) {
    return note(node).flatMap(text -> node.date());
  }

  private static String id(String text) {
    String id = tidy(text);
    if (!ID.matcher(id).matches()) {
      throw new IllegalArgumentException("must be 1 to 128 visible characters on one line");
    }
    return id;
  }

  /** Text that looks the same is the same, whether typed on a Mac or pasted from a web page. */
  private static String tidy(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC).replace('\u00A0', ' ').strip();
  }

  private static UrlPattern url(String text) {
    if (text.contains("${")) {
      throw new IllegalArgumentException(
          "cannot read the environment, so that what is reviewed is what is enforced; write the URL out");
    }
    try {
      return UrlPattern.parse(tidy(text));
    } catch (MalformedUrlException e) {
      throw new IllegalArgumentException("is not accepted: " + e.getMessage(), e);
    }
  }

  private static String method(String text) {
    String method = text.toUpperCase(Locale.ROOT);
    if (!Entry.METHODS.contains(method)) {
      throw new IllegalArgumentException("must be one of: " + String.join(", ", Entry.METHODS));
    }
    return method;
  }

  private static AddressRule address(String text) {
    try {
      return AddressRule.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("is not accepted: " + e.getMessage(), e);
    }
  }
}

package io.cardlane.config;

import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fills in {@code ${NAME}}, {@code ${NAME:-default}} and {@code ${file:PATH}}, once each. */
final class Variables implements YamlFile.Expander {
  private static final Pattern REFERENCE =
      Pattern.compile("\\$\\$\\{|\\$\\{(?:file:([^}]+)}|([A-Za-z_]\\w*)(?::-([^}]*))?})?");

  private final Path folder;
  private final Map<String, String> environment;
  private final Secrets needed;

  Variables(Path folder, Map<String, String> environment, Secrets needed) {
    this.folder = folder;
    this.environment = environment;
    this.needed = needed;
  }

  @Override
  public @Nullable String expand(String path, String value) {
    if (!value.contains("${")) {
      return value;
    }
    try {
      return filled(value);
    } catch (IllegalArgumentException unset) {
      if (needed.needs(path)) {
        throw unset;
      }
      return null;
    }
  }

  private String filled(String value) {
    StringBuilder filled = new StringBuilder();
    Matcher found = REFERENCE.matcher(value);
    while (found.find()) {
      found.appendReplacement(filled, "");
      filled.append(valueOf(found));
      if (filled.length() > TextFile.MAX_BYTES) {
        throw new IllegalArgumentException(
            "is longer than the limit of 8 MiB once it is filled in");
      }
    }
    return found.appendTail(filled).toString();
  }

  private String valueOf(MatchResult reference) {
    if (reference.group().equals("$${")) {
      return "${";
    }
    if (reference.group(1) != null) {
      try {
        return TextFile.read(folder.resolve(reference.group(1).strip()).normalize()).strip();
      } catch (InvalidFileException e) {
        throw new IllegalArgumentException("needs the file " + e.getMessage());
      }
    }
    String name = reference.group(2);
    if (name == null) {
      throw new IllegalArgumentException(
          "holds a ${ that is not ${NAME}, ${NAME:-default} or ${file:PATH}; write $${ for the two characters themselves");
    }
    // An environment file saved on Windows leaves a carriage return on every value.
    String value = environment.getOrDefault(name, "").strip();
    if (value.isEmpty() && reference.group(3) == null) {
      throw new IllegalArgumentException(
          "needs the environment variable "
              + name
              + ", which is "
              + (environment.containsKey(name) ? "empty" : "not set"));
    }
    return value.isEmpty() ? reference.group(3) : value;
  }
}

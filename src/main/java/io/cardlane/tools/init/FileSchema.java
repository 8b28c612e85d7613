package io.cardlane.tools.init;

import io.cardlane.yaml.TextFile;
import java.util.Locale;

/** The JSON Schemas of the files that people write, which editors check them against. */
public enum FileSchema {
  SETTINGS,
  MAPPING,
  ALLOWLIST;

  private static final String POINTER = "# yaml-language-server: $schema=";

  public String text() {
    return TextFile.bundled(FileSchema.class, fileName());
  }

  /** The first line of a file, if it leads an editor to a schema; otherwise empty. */
  public static String pointerIn(String text) {
    return text.startsWith(POINTER) ? text.lines().findFirst().orElseThrow() + "\n" : "";
  }

  /** Its place in a deployment. */
  String path() {
    return "schemas/" + fileName();
  }

  /** The first line of a file that is one folder deep in a deployment. */
  String pointer() {
    return POINTER + "../" + path() + "\n";
  }

  private String fileName() {
    return name().toLowerCase(Locale.ROOT) + ".schema.json";
  }
}

package io.cardlane.yaml;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Helps with a name that was typed wrongly. */
public final class Spelling {
  private static final int MAX_COMPARED = 64;
  private static final int MAX_LISTED = 30;

  private Spelling() {}

  /** "did you mean 'port'?" when a valid name is close, and otherwise the valid names. */
  public static String hint(String typed, Collection<String> valid) {
    if (valid.isEmpty()) {
      return "none is valid here";
    }
    String folded = fold(typed.substring(0, Math.min(typed.length(), MAX_COMPARED)));
    String nearest =
        Collections.min(valid, Comparator.comparingInt(name -> distance(folded, fold(name))));
    if (distance(folded, fold(nearest)) <= Math.max(2, folded.length() / 2)
        || valid.size() > MAX_LISTED) {
      return "did you mean '" + nearest + "'?";
    }
    return "use one of: " + String.join(", ", valid);
  }

  static String fold(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace("_", "").replace("-", "").replace(" ", "");
  }

  /** Levenshtein's distance. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}

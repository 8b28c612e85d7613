package io.cardlane.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** How the user started this program, for commands that are printed to be pasted. */
final class Invocation {
  private static final Pattern PLAIN = Pattern.compile("[\\w./:=+-]+");

  private Invocation() {}

  static String command() {
    String classPath = System.getProperty("java.class.path", "");
    if (!classPath.endsWith(".jar") || classPath.contains(System.getProperty("path.separator"))) {
      return "cardlane";
    }
    Path jar = Path.of(classPath).toAbsolutePath().normalize();
    boolean inCheckout =
        jar.equals(Path.of("target", "cardlane.jar").toAbsolutePath())
            && Files.isExecutable(Path.of("bin", "cardlane"));
    return inCheckout ? "bin/cardlane" : "java -jar " + quoted(jar.toString());
  }

  static String quoted(String word) {
    return PLAIN.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}

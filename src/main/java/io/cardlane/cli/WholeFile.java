package io.cardlane.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * Writes a file so that a reader, or a failure, finds the old text or the new and nothing between.
 */
final class WholeFile {
  private WholeFile() {}

  static void replace(String option, Path file, String text) {
    if (Files.isDirectory(file)) {
      throw CommandFailure.usage(option + ": " + file + " is a folder; name a file.");
    }
    try {
      Path target = Files.exists(file) ? file.toRealPath() : file;
      // The allowlist and the saved cases both pass over names that start with a dot.
      Path draft =
          target.resolveSibling("." + target.getFileName() + "." + ProcessHandle.current().pid());
      try {
        if (Files.exists(target)) {
          Files.copy(target, draft, StandardCopyOption.COPY_ATTRIBUTES);
        }
        Files.move(Files.writeString(draft, text), target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException unwritable) {
      throw CommandFailure.usage(
          option + ": cannot write " + file + "; name a file in a folder that you can write to.");
    }
  }
}

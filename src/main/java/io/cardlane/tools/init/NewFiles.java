package io.cardlane.tools.init;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Writes a set of new files: all of them, or none. */
public final class NewFiles {
  private NewFiles() {}

  /**
   * Files named {@code *.token} are readable by their owner alone. A {@code .gitignore} or README
   * that is already there is kept.
   *
   * @throws FileAlreadyExistsException if any other is already there
   */
  public static void write(Path folder, Map<String, String> files) throws IOException {
    List<Path> written = new ArrayList<>();
    try {
      for (Map.Entry<String, String> entry : files.entrySet()) {
        String name = entry.getKey();
        Path file = folder.resolve(name);
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
            && (name.endsWith(".gitignore") || name.endsWith("README.md"))) {
          continue;
        }
        Files.createDirectories(requireNonNull(file.getParent()));
        boolean secret =
            name.endsWith(".token")
                && file.getFileSystem().supportedFileAttributeViews().contains("posix");
        written.add(
            secret
                ? Files.createFile(
                    file,
                    PosixFilePermissions.asFileAttribute(
                        PosixFilePermissions.fromString("rw-------")))
                : Files.createFile(file));
        Files.writeString(file, entry.getValue());
      }
    } catch (IOException e) {
      for (Path file : written) {
        Files.deleteIfExists(file);
      }
      throw e;
    }
  }
}

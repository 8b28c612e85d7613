package io.cardlane.ledger;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A SQLite ledger's file and the two beside it: its generated key and its lock. */
final class LedgerFiles {
  private static final Logger LOG = LoggerFactory.getLogger(LedgerFiles.class);

  // Closing any channel on a file drops the whole process's lock on it, so never open a second.
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private LedgerFiles() {}

  static Path keyFile(Path ledger) {
    return Path.of(ledger + ".key");
  }

  /** Whether the ledger's file is missing or empty, as opposed to out of reach. */
  static boolean isBlank(Path ledger) {
    if (Files.isDirectory(ledger)) {
      throw new LedgerException(ledger + " is a folder; name a file in it, such as cardlane.db");
    }
    if (!Files.notExists(ledger) && !Files.isReadable(ledger)) {
      throw new LedgerException(
          "cannot read " + ledger + "; check the path, and run this as the user that runs serve");
    }
    return ledger.toFile().length() == 0;
  }

  /** It lies beside the real file, so that a symbolic link is no way round it. */
  static Path lockFile(Path ledger) throws IOException {
    return Path.of(ledger.toRealPath() + ".lock");
  }

  /** Every node that served from this path left one, even if the ledger has gone since. */
  static boolean hasLockFile(Path ledger) {
    return Files.exists(Path.of(ledger + ".lock"));
  }

  /** Makes an empty file that only its owner can read, unless it is there already. */
  static void createPrivate(Path file) throws IOException {
    if (Files.exists(file)) {
      return;
    }
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    if (isPosix(file)) {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } else {
      Files.createFile(file);
    }
  }

  /** Gives a finished draft its name, for good even if the power fails next. */
  static void publish(Path draft, Path file) throws IOException {
    Files.move(draft, file);
    if (isPosix(file)) {
      try (FileChannel folder =
          FileChannel.open(requireNonNull(file.toAbsolutePath().getParent()), READ)) {
        folder.force(true);
      }
    }
  }

  /**
   * Takes the lock that one process at a time may hold; the system frees it when that process dies.
   *
   * @param advice what to tell the operator if it is taken
   * @return what releases it
   */
  static Runnable lock(Path ledger, Supplier<String> advice) throws IOException {
    if (isBlank(ledger)) {
      createPrivate(ledger);
    }
    Path file = lockFile(ledger);
    if (LOCKED.add(file)) {
      boolean held = false;
      try {
        FileChannel channel = FileChannel.open(file, CREATE, WRITE);
        held = channel.tryLock() != null;
        if (held) {
          return () -> unlock(file, channel);
        }
        channel.close();
      } finally {
        if (!held) {
          LOCKED.remove(file);
        }
      }
    }
    throw new LedgerException("another Cardlane is serving from " + ledger + ". " + advice.get());
  }

  static StoreKey readKey(Path file) {
    try {
      // Base64 is ASCII, so dropping all else also reads a file saved with a BOM or as UTF-16.
      return StoreKey.parse(
          Files.readString(file, StandardCharsets.ISO_8859_1).replaceAll("[^!-~]", ""));
    } catch (IOException e) {
      throw new LedgerException("cannot read the store key: " + describe(e));
    } catch (IllegalArgumentException e) {
      throw new LedgerException(file + " does not hold a store key: 32 bytes in Base64");
    }
  }

  static StoreKey generateKey(Path file) {
    StoreKey key = StoreKey.generate();
    Path draft = Path.of(file + ".new");
    try {
      Files.deleteIfExists(draft);
      createPrivate(draft);
      Files.writeString(draft, key.base64().reveal() + "\n", WRITE, SYNC);
      publish(draft, file);
    } catch (IOException e) {
      throw new LedgerException("cannot write the store key: " + describe(e));
    }
    LOG.info("Generated the store key {}. Keep a copy: the ledger cannot be read without it", file);
    return key;
  }

  static String describe(IOException e) {
    if (e instanceof AccessDeniedException) {
      return e.getMessage() + ": permission denied";
    }
    if (e instanceof NoSuchFileException) {
      return e.getMessage() + ": no such file or folder";
    }
    return e instanceof FileAlreadyExistsException
        ? e.getMessage() + ": a file is in the way"
        : Session.describe(e);
  }

  private static void unlock(Path file, FileChannel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      LOCKED.remove(file);
    }
  }

  private static boolean isPosix(Path file) {
    return file.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}

package io.cardlane.ledger;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds what SQLite does not report: it goes on writing to a file that has been deleted. */
final class FileCheck {
  private static final long MIN_FREE_BYTES = 1 << 20;

  private final Path file;
  private final Path log;
  private final @Nullable Object identity;
  private volatile boolean replaced;
  private boolean logWasDeleted;

  FileCheck(Path ledger) throws IOException {
    file = ledger.toRealPath();
    log = Path.of(file + "-wal");
    identity = identity();
  }

  /** Whether the path has stopped leading to the ledger, as of the last check. */
  boolean isReplaced() {
    return replaced;
  }

  void requireSameFile() throws SQLException {
    try {
      replaced = !Objects.equals(identity, identity());
    } catch (IOException gone) {
      replaced = true;
    }
    if (replaced) {
      throw new SQLException(
          file + " was deleted, moved or replaced; put it back, or restore it and restart");
    }
    if (logWasDeleted) {
      throw new SQLException(log + " was deleted; restart this node");
    }
  }

  /** Runs before a commit is confirmed, since one in a deleted file would be lost. */
  void afterCommit(Session session) throws SQLException {
    requireSameFile();
    if (!Files.exists(log)) {
      logWasDeleted = true;
      // This connection can still read the log, and is the last chance to keep what it holds.
      session.execute("PRAGMA wal_checkpoint(FULL)");
      requireSameFile();
    }
  }

  /** SQLite reuses its log's space, so small writes go on working for a while on a full disk. */
  void requireRoom() throws SQLException {
    File disk = file.toFile();
    if (disk.getUsableSpace() < MIN_FREE_BYTES && disk.getTotalSpace() > 0) {
      throw new SQLException("the disk that holds " + file + " is full");
    }
  }

  private @Nullable Object identity() throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }
}

package io.cardlane.ledger;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code store} settings.
 *
 * @param key encrypts new writes; with SQLite it may be absent, and is then kept beside the file
 * @param previousKeys read, never written with
 * @param retention how long a finished payment is kept
 * @param node names this node's audit chain; by default the host's name
 */
public record StoreSettings(
    Database database,
    @Nullable StoreKey key,
    List<StoreKey> previousKeys,
    Duration retention,
    Duration auditRetention,
    @Nullable String node) {
  public static final Duration DEFAULT_RETENTION = Duration.ofDays(400);

  public static StoreSettings of(Database database, @Nullable StoreKey key) {
    return new StoreSettings(database, key, List.of(), DEFAULT_RETENTION, DEFAULT_RETENTION, null);
  }

  /** The host's name is read where the system keeps it, since resolving it would ask DNS. */
  String nodeName() {
    if (node != null && !node.isBlank()) {
      return node;
    }
    if (database instanceof Database.Sqlite) {
      return "node";
    }
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return System.getenv()
          .getOrDefault("HOSTNAME", System.getenv().getOrDefault("COMPUTERNAME", "node"));
    }
  }
}

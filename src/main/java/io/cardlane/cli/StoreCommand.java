package io.cardlane.cli;

import io.cardlane.audit.AuditEvent;
import io.cardlane.config.Secrets;
import io.cardlane.ledger.CommandLog;
import io.cardlane.ledger.KeyRotation;
import io.cardlane.ledger.LedgerCopy;
import io.cardlane.ledger.StoreSettings;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "store", description = "Back up, restore, move and re-encrypt the ledger.")
final class StoreCommand extends PrintingCommand {

  @Command(
      name = "backup",
      description =
          "Write a consistent copy of the ledger to a new SQLite file, also while serving.")
  void backup(
      @Mixin ConfigOption config,
      @Mixin JsonOption json,
      @Parameters(paramLabel = "FILE", description = "The file to create.") Path file) {
    StoreSettings store = config.settings(Secrets.STORE).store();
    try (CommandLog log = new CommandLog(store)) {
      LedgerCopy.Counts counts = LedgerCopy.backup(store.database(), file);
      log.record(action("store backup", describe(counts)));
      report(
          json,
          counts,
          "Wrote " + describe(counts) + " to " + file + ", and verified them.",
          "The store key is not in the backup: keep a copy of it somewhere else.");
    }
  }

  @Command(
      name = "copy",
      description =
          "Copy a SQLite ledger or backup into the empty database that the settings name, and verify it.")
  void copy(
      @Mixin ConfigOption config,
      @Mixin JsonOption json,
      @Option(
              names = "--from",
              required = true,
              paramLabel = "FILE",
              description = "The SQLite file. Stop its node first.")
          Path from) {
    StoreSettings store = config.settings(Secrets.STORE).store();
    LedgerCopy.Counts counts = LedgerCopy.copy(from, store);
    try (CommandLog log = new CommandLog(store)) {
      log.record(action("store copy", describe(counts)));
    }
    report(
        json,
        counts,
        "Copied " + describe(counts) + " to " + store.database() + ", and verified them.",
        "Do not serve from " + from + " again.");
  }

  @Command(
      name = "mark-restored",
      description =
          "Say that the database was restored by other means, so that for a day the nodes check with the acquirer before sending what it may have forgotten.")
  void markRestored(@Mixin ConfigOption config, @Mixin JsonOption json) {
    try (CommandLog log = new CommandLog(config.settings(Secrets.STORE).store())) {
      Instant restoredAt = log.markRestored(action("store mark-restored", ""));
      report(
          json,
          Map.of("restoredAt", restoredAt),
          "Marked the ledger as restored at " + restoredAt + ".",
          "Running nodes see it within about a second.");
    }
  }

  @Command(
      name = "rotate-key",
      description =
          "Encrypt everything anew with store.key, so that store.previousKeys can be emptied.")
  void rotateKey(@Mixin ConfigOption config, @Mixin JsonOption json) {
    StoreSettings store = config.settings(Secrets.STORE).store();
    KeyRotation.Result result = KeyRotation.run(store);
    if (result.retired().isEmpty()) {
      report(
          json,
          result,
          "Everything is encrypted with store.key (" + result.key() + ") already.",
          "To change keys, move it to store.previousKeys, set a new store.key, restart, and run this again.");
      return;
    }
    String retired = String.join(", ", result.retired());
    try (CommandLog log = new CommandLog(store)) {
      log.record(action("store rotate-key", "from key " + retired + " to " + result.key()));
    }
    report(
        json,
        result,
        "Encrypted "
            + result.payments()
            + " payments and "
            + result.values()
            + " stored values with key "
            + result.key()
            + "."
            + (result.unreadable() == 0
                ? ""
                : " Passed over "
                    + result.unreadable()
                    + " that cannot be decrypted; see: cardlane payments list"),
        "The ledger no longer needs key " + retired + "; older backups still do.");
  }

  private static AuditEvent action(String action, String detail) {
    return new AuditEvent.OperatorAction(
        System.getProperty("user.name", "unknown"), action, null, null, detail);
  }

  private static String describe(LedgerCopy.Counts counts) {
    return counts.payments()
        + " payments, "
        + counts.auditRecords()
        + " audit records and "
        + counts.values()
        + " stored values";
  }

  private void report(JsonOption json, Object result, String... lines) {
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, result);
    } else {
      Stream.of(lines).forEach(out::println);
    }
  }
}

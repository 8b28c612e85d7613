package io.cardlane.cli;

import io.cardlane.audit.AuditEvent;
import io.cardlane.config.Secrets;
import io.cardlane.ledger.KeyRotation;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerCopy;
import io.cardlane.ledger.StoreSettings;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "store", description = "Back up, move and re-encrypt the ledger.")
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
    try (Ledger ledger = Ledger.attach(store, Clock.systemUTC())) {
      LedgerCopy.Counts counts = LedgerCopy.backup(store.database(), file);
      record(ledger, "store backup", describe(counts));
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
    try (Ledger ledger = Ledger.attach(store, Clock.systemUTC())) {
      record(ledger, "store copy", describe(counts));
    }
    report(
        json,
        counts,
        "Copied " + describe(counts) + " to " + store.database() + ", and verified them.",
        "Do not serve from " + from + " again.");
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
    try (Ledger ledger = Ledger.attach(store, Clock.systemUTC())) {
      record(ledger, "store rotate-key", "from key " + retired + " to " + result.key());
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
            + ".",
        "The ledger no longer needs key " + retired + "; older backups still do.");
  }

  /** Closing the ledger writes it. */
  private static void record(Ledger ledger, String action, String detail) {
    ledger
        .audit()
        .record(
            new AuditEvent.OperatorAction(
                System.getProperty("user.name", "unknown"), action, null, null, detail));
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

package io.cardlane.cli;

import io.cardlane.audit.AuditFilter;
import io.cardlane.audit.AuditLog;
import io.cardlane.config.Secrets;
import io.cardlane.ledger.Ledger;
import io.cardlane.model.Lane;
import java.io.PrintWriter;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "Print audit records as JSON lines, oldest first.",
    sortOptions = false)
final class AuditListCommand extends PrintingCommand implements Runnable {
  private static final Pattern AGO = Pattern.compile("(\\d{1,5}) ?([DHMS])");

  enum Type {
    CALL,
    POLICY,
    AUTHENTICATION,
    WEBHOOK,
    OPERATOR
  }

  @Mixin private ConfigOption config = new ConfigOption();

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description =
          "2026-03-01, 2026-03-01T14:30 (UTC unless it has an offset), or an age: 7d, 12h, 30m.")
  private @Nullable String since;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "The same; a date includes that day.")
  private @Nullable String until;

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "call, policy, authentication, webhook or operator.")
  private @Nullable Type type;

  @Option(names = "--denied", description = "Only calls that the allowlist refused.")
  private boolean denied;

  @Option(names = "--lane", paramLabel = "LANE", description = "proxy, secure, direct or callback.")
  private @Nullable Lane lane;

  @Option(names = "--merchant", paramLabel = "NAME", description = "Only this merchant's records.")
  private @Nullable String merchant;

  @Option(names = "--payment", paramLabel = "ID", description = "Only this paymentId's records.")
  private @Nullable String payment;

  @Option(names = "--host", paramLabel = "HOST", description = "Only calls to this host.")
  private @Nullable String host;

  @Option(
      names = "--entry",
      paramLabel = "ID",
      description = "Only calls that this allowlist entry decided.")
  private @Nullable String entry;

  @Option(names = "--node", paramLabel = "NAME", description = "Only this node's records.")
  private @Nullable String node;

  @Option(names = "--json", description = "Changes nothing: the output is always JSON lines.")
  boolean json;

  private long printed;

  @Override
  public void run() {
    AuditFilter filter = filter();
    PrintWriter out = out();
    try (Ledger ledger = Ledger.attach(config.settings(Secrets.STORE).store(), Clock.systemUTC())) {
      ledger
          .auditLog()
          .list(
              filter,
              record -> {
                out.append(AuditLog.toJson(record)).append('\n');
                if (++printed % 1000 == 0 && out.checkError()) {
                  throw CommandFailure.failed("Stopped: the output was closed or is full.");
                }
              });
    }
  }

  private AuditFilter filter() {
    Map<String, String> fields = new HashMap<>();
    BiConsumer<String, @Nullable Object> want =
        (name, value) -> {
          if (value != null) {
            fields.put(name, value.toString().strip());
          }
        };
    want.accept("type", type);
    want.accept("decision", denied ? "denied" : null);
    want.accept("lane", lane);
    want.accept("merchant", merchant);
    want.accept("payment", payment);
    want.accept("host", host);
    want.accept("entry", entry);
    Instant from = since == null ? null : time("--since", since, 0);
    Instant to = until == null ? null : time("--until", until, 1);
    if (from != null && to != null && !from.isBefore(to)) {
      throw CommandFailure.usage("--since (" + from + ") must be before --until (" + to + ")");
    }
    return new AuditFilter(from, to, node, fields);
  }

  /**
   * @param days added to a date that has no time
   */
  private static Instant time(String option, String typed, int days) {
    String text = typed.strip().toUpperCase(Locale.ROOT);
    Matcher ago = AGO.matcher(text);
    if (ago.matches()) {
      return Instant.now()
          .minus(
              Duration.parse(
                  (ago.group(2).equals("D") ? "P" : "PT") + ago.group(1) + ago.group(2)));
    }
    String iso =
        text.replace('/', '-').replaceFirst(" ?UTC$", "Z").replaceFirst(" ", "T").replace(" ", "");
    try {
      if (!iso.contains("T")) {
        return LocalDate.parse(iso).plusDays(days).atStartOfDay().toInstant(ZoneOffset.UTC);
      }
      return iso.matches(".*T.*[Z+-].*")
          ? OffsetDateTime.parse(iso).toInstant()
          : LocalDateTime.parse(iso).toInstant(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      throw CommandFailure.usage(
          option
              + ": cannot read '"
              + typed
              + "' as a time. Put the year first, as in 2026-03-01 or 2026-03-01T14:30, or give an age such as 7d");
    }
  }
}

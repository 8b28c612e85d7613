package io.cardlane.config;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.certs.CertificateUse;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.egress.EgressSettings;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.reconcile.ReconcileSettings;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import io.cardlane.yaml.YamlNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The settings file, read and checked.
 *
 * @param tls the public port's identity; null for plain HTTP
 * @param allowlist the folder of allowlist files
 * @param tracing null when it is off
 */
public record Settings(
    ServerSettings server,
    @Nullable IdentityFiles tls,
    AdminSettings admin,
    StoreSettings store,
    Path allowlist,
    List<Acquirer> acquirers,
    MerchantSettings merchants,
    EgressSettings egress,
    PaymentSettings payment,
    ReconcileSettings reconciliation,
    LogSettings log,
    @Nullable TraceSettings tracing) {

  public static Settings read(Path file) {
    return read(file, Secrets.ALL);
  }

  public static Settings read(Path file, Secrets needed) {
    return read(file, needed, System.getenv());
  }

  public static Settings read(Path file, Secrets needed, Map<String, String> environment) {
    return read(file, needed, environment, List.of());
  }

  /**
   * @param adapters added to those on the class path, in place of any of the same name
   * @throws InvalidFileException listing every mistake in the file and the mappings it names
   */
  public static Settings read(
      Path file, Secrets needed, Map<String, String> environment, List<AdapterType> adapters) {
    if (Files.notExists(file)) {
      throw new InvalidFileException(
          file.toString(),
          0,
          "no such file; name the settings with --config FILE, or write new ones with: cardlane init DIR --acquirer NAME");
    }
    Path folder = requireNonNull(file.toAbsolutePath().getParent(), "folder");
    YamlFile yaml =
        YamlFile.parse(
            file.toString(), TextFile.read(file), new Variables(folder, environment, needed));
    YamlNode root =
        yaml.root().required("write new settings with: cardlane init DIR --acquirer NAME");
    if (!root.isMap()) {
      root.keys();
      yaml.check();
    }
    Settings settings = from(root, folder, adapters);
    yaml.check();
    return settings;
  }

  /**
   * @throws IllegalArgumentException if this is not a valid {@code name}
   */
  public static String connectorName(String text) {
    return ServerSection.name(text);
  }

  /**
   * @throws IllegalArgumentException if this is not a valid entry of an acquirer's {@code urls}
   */
  public static String baseUrl(String text) {
    return Values.baseUrl(text);
  }

  /** Where spans go; null while tracing is off. */
  public @Nullable String traceCollector() {
    return tracing == null ? null : tracing.endpoint();
  }

  public static String clientCertificateKey(String acquirer) {
    return "acquirers." + acquirer + ".clientCertificate";
  }

  /** Every certificate file that the settings name. */
  public List<CertificateUse> certificateUses() {
    List<CertificateUse> uses = new ArrayList<>();
    Optional.ofNullable(tls)
        .ifPresent(files -> uses.add(CertificateUse.identity("server.tls", files)));
    Optional.ofNullable(admin.tls())
        .ifPresent(files -> uses.add(CertificateUse.identity("admin.tls", files)));
    new TreeMap<>(egress.clientCertificates())
        .forEach(
            (acquirer, files) ->
                uses.add(CertificateUse.identity(clientCertificateKey(acquirer), files)));
    egress.trust().forEach(file -> uses.add(CertificateUse.trust(file)));
    return uses;
  }

  private static Settings from(YamlNode root, Path folder, List<AdapterType> adapters) {
    root.keys(
        "name",
        "publicUrl",
        "server",
        "admin",
        "store",
        "allowlist",
        "gateway",
        "acquirers",
        "merchants",
        "passthrough",
        "testSuite",
        "onboarding",
        "manifest",
        "trust",
        "outboundProxy",
        "budgets",
        "recovery",
        "reconciliation",
        "breaker",
        "payments",
        "delays",
        "log",
        "tracing");
    ServerSettings server = ServerSection.read(root);
    AcquirersSection acquirers = new AcquirersSection(root.get("acquirers"), folder, adapters);
    MerchantSettings merchants = new MerchantsSection(acquirers).read(root);
    PaymentSettings payment = PaymentSection.read(root, server.publicUrl(), acquirers);
    return new Settings(
        server,
        Values.identity(root.get("server").get("tls"), folder),
        AdminSettings.read(root.get("admin"), folder, server),
        StoreSection.read(root.get("store"), folder),
        Values.path(root.get("allowlist"), folder)
            .orElse(folder.resolve("../allowlist").normalize()),
        acquirers.all(),
        merchants,
        EgressSection.read(root, folder, payment.budgets().call()),
        payment,
        ReconciliationSection.read(root.get("reconciliation")),
        log(root.get("log").keys("level", "format")),
        TraceSettings.read(root.get("tracing")));
  }

  private static LogSettings log(YamlNode log) {
    return new LogSettings(
        log.get("level").choice(LogSettings.Level.class).orElse(LogSettings.Level.INFO),
        log.get("format").choice(LogSettings.Format.class).orElse(LogSettings.Format.TEXT));
  }
}

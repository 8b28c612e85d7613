package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.certs.Identity;
import io.cardlane.model.Lane;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/** The files of a connector that talks to the sandbox. Change the two trees, then write them. */
public final class SandboxDeployment {
  public static final String CARD_ACQUIRER = "rede-sandbox";
  public static final String PIX_ACQUIRER = "pix-sandbox";

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Sandbox sandbox;
  private final Path folder;
  private final ObjectNode settings = WireResponse.object();
  private final ObjectNode allowlist = WireResponse.object().put("version", 1);
  private final Identity pixClient;

  SandboxDeployment(Sandbox sandbox, Path folder) {
    this.sandbox = sandbox;
    this.folder = folder;
    this.pixClient = sandbox.loopback().authority().client(Sandbox.MERCHANT);
    settings.put("name", "SandboxPay").put("publicUrl", "https://pay.sandbox.example");
    section("server").put("host", "127.0.0.1").put("port", 0).put("drainDelay", "0s");
    section("admin")
        .put("host", "127.0.0.1")
        .put("port", 0)
        .put("token", HexFormat.of().formatHex(random(16)));
    section("store")
        .put("path", "../data/cardlane.db")
        .put("key", Base64.getEncoder().encodeToString(random(32)));
    settings.put("allowlist", "../allowlist").putArray("trust").add("../certs/sandbox-ca.pem");
    section("gateway")
        .put("appKey", GatewaySimulator.APP_KEY)
        .put("appToken", GatewaySimulator.APP_TOKEN);
    allow("secure-proxy", Lane.PROXY, sandbox.proxy().url() + "/payments/*/proxy", "POST");
    allow(
        "secure-proxy-tokens",
        Lane.PROXY,
        sandbox.proxy().url() + "/payments/*/tokens",
        "GET",
        "POST");
    allow(
        "gateway-callback",
        Lane.CALLBACK,
        sandbox.gateway().url() + "/api/pvt/payment-provider/transactions/*/payments/*/callback",
        "POST");
    withRede(CARD_ACQUIRER, sandbox.rede());
  }

  public ObjectNode settings() {
    return settings;
  }

  /** A top-level map of the settings, made if it is missing. */
  public ObjectNode section(String name) {
    return settings.withObjectProperty(name);
  }

  public ObjectNode allowlist() {
    return allowlist;
  }

  public String adminToken() {
    return settings.at("/admin/token").asText();
  }

  /** Adds a card acquirer, as the merchant's next route for cards. */
  public SandboxDeployment withRede(String name, RedeSimulator rede) {
    acquirer(name, "rede", rede.apiUrl(), rede.tokenUrl());
    route("cards", name)
        .put("clientId", RedeSimulator.CLIENT_ID)
        .put("clientSecret", RedeSimulator.CLIENT_SECRET);
    allow(name + "-authorize", Lane.SECURE, rede.apiUrl() + "/v2/transactions", "POST");
    return allow(
        name + "-operations",
        Lane.DIRECT,
        rede.apiUrl() + "/v2/transactions/**",
        "GET",
        "POST",
        "PUT");
  }

  /** Adds the Pix PSP, in the dialect that it speaks now, and the merchant's route to it. */
  public SandboxDeployment withPix() {
    PixSimulator pix = sandbox.pix();
    ObjectNode acquirer = acquirer(PIX_ACQUIRER, "pix", pix.apiUrl(), pix.tokenUrl());
    acquirer
        .putObject("options")
        .put("tokenBody", pix.dialect() == PixDialect.EFI ? "json" : "form");
    acquirer
        .putObject("clientCertificate")
        .put("certificate", "../certs/pix-client.pem")
        .put("key", "../certs/pix-client.key");
    route("Pix", PIX_ACQUIRER)
        .put("clientId", PixSimulator.CLIENT_ID)
        .put("clientSecret", PixSimulator.CLIENT_SECRET)
        .put("pixKey", PixSimulator.KEY);
    allow(PIX_ACQUIRER + "-charges", Lane.DIRECT, pix.apiUrl() + "/cob/*", "GET", "PUT", "PATCH");
    return allow(
        PIX_ACQUIRER + "-refunds", Lane.DIRECT, pix.apiUrl() + "/pix/*/devolucao/*", "GET", "PUT");
  }

  /** The URL to give {@link PixSimulator#sendWebhooksTo} for the connector at this one. */
  public static String pixWebhookUrl(String connectorUrl) {
    return pixWebhookUrl(connectorUrl, Sandbox.MERCHANT);
  }

  public static String pixWebhookUrl(String connectorUrl, String merchant) {
    return connectorUrl + "/webhooks/" + PIX_ACQUIRER + "/" + merchant;
  }

  /**
   * Adds a merchant with the usual one's token and its routes so far, and gives its settings. Its
   * name is also its AppKey.
   */
  public ObjectNode addMerchant(String name) {
    ObjectNode merchants = section("merchants");
    ObjectNode copy = merchants.withObjectProperty(Sandbox.MERCHANT).deepCopy().put("appKey", name);
    merchants.set(name, copy);
    return copy;
  }

  /** Adds an allowlist entry for a loopback address. */
  public SandboxDeployment allow(String id, Lane lane, String url, String... methods) {
    ObjectNode entry =
        allowlist
            .withArrayProperty("allow")
            .addObject()
            .put("id", id)
            .put("lane", lane.label())
            .put("url", url);
    entry.set("methods", WireResponse.node(methods));
    entry.put("reason", "The sandbox on this machine").putArray("addresses").add("127.0.0.0/8");
    return this;
  }

  /** Writes, or rewrites, every file, and gives the path of the settings. */
  public Path write() {
    try {
      Path certs = Files.createDirectories(folder.resolve("certs"));
      if (Files.notExists(certs.resolve("sandbox-ca.pem"))) {
        sandbox.loopback().authority().writeCertificate(certs.resolve("sandbox-ca.pem"));
        pixClient.write(certs.resolve("pix-client.pem"), certs.resolve("pix-client.key"));
      }
      Files.createDirectories(folder.resolve("data"));
      write(allowlist, "allowlist", "sandbox.yaml");
      return write(settings, "config", "cardlane.yaml");
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Moved into place, so that a running connector never reads half a file. */
  private Path write(JsonNode tree, String directory, String name) throws IOException {
    DumperOptions layout = new DumperOptions();
    layout.setDefaultFlowStyle(DumperOptions.FlowStyle.BLOCK);
    Path draft =
        Files.writeString(
            folder.resolve(name + ".draft"),
            new Yaml(layout).dump(JSON.convertValue(tree, Map.class)));
    Path file = Files.createDirectories(folder.resolve(directory)).resolve(name);
    return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private ObjectNode acquirer(String name, String adapter, String api, String token) {
    ObjectNode acquirer =
        section("acquirers").putObject(name).put("adapter", adapter).put("environment", "test");
    acquirer.putObject("urls").put("api", api).put("token", token);
    allow(name + "-token", Lane.DIRECT, token, "POST");
    return acquirer;
  }

  /** Gives the new route's credentials to fill in. */
  private ObjectNode route(String method, String acquirer) {
    ObjectNode route =
        section("merchants")
            .withObjectProperty(Sandbox.MERCHANT)
            .put("appKey", Sandbox.MERCHANT)
            .put("appToken", Sandbox.MERCHANT_TOKEN)
            .withArrayProperty("routes")
            .addObject();
    route.putArray("methods").add(method);
    return route.put("acquirer", acquirer).putObject("credentials");
  }

  private static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new SecureRandom().nextBytes(bytes);
    return bytes;
  }
}

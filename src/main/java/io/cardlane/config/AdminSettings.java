package io.cardlane.config;

import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Secret;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.yaml.YamlNode;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The port of health, metrics and the console.
 *
 * @param token null when there is no console
 */
public record AdminSettings(
    String host, int port, @Nullable IdentityFiles tls, @Nullable Secret token) {
  private static final int MIN_TOKEN = 16;

  static AdminSettings read(YamlNode admin, Path folder, ServerSettings server) {
    admin.keys("host", "port", "tls", "token");
    int port = admin.get("port").integer(0, 65_535).orElse(8081);
    String host = Values.host(admin.get("host"));
    if (port != 0 && port == server.port() && host.equals(server.host())) {
      admin.get("port").reject("is the public port too; give the admin port its own number");
    }
    Secret token = Values.optionalSecret(admin.get("token"));
    if (token != null && token.reveal().length() < MIN_TOKEN) {
      admin
          .get("token")
          .reject("must have at least 16 characters; make one with: openssl rand -hex 24");
    }
    return new AdminSettings(host, port, Values.identity(admin.get("tls"), folder), token);
  }
}

package io.cardlane.serve;

import io.cardlane.certs.IdentityFiles;
import io.cardlane.certs.RenewingIdentity;
import io.cardlane.config.Settings;
import io.cardlane.model.Alerts;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The identities of the two ports. */
final class Certificates implements AutoCloseable {
  private final List<RenewingIdentity> identities = new ArrayList<>();
  private final @Nullable SslContext publicPort;
  private final @Nullable SslContext adminPort;

  Certificates(Settings settings, Alerts alerts) {
    publicPort = tls(settings.tls(), alerts);
    adminPort = tls(settings.admin().tls(), alerts);
  }

  @Nullable Supplier<SslContext> publicPort() {
    SslContext tls = publicPort;
    return tls == null ? null : () -> tls;
  }

  @Nullable SslContext adminPort() {
    return adminPort;
  }

  @Override
  public void close() {
    identities.forEach(RenewingIdentity::close);
  }

  private @Nullable SslContext tls(@Nullable IdentityFiles files, Alerts alerts) {
    if (files == null) {
      return null;
    }
    RenewingIdentity identity = RenewingIdentity.watch(files, alerts);
    identities.add(identity);
    try {
      return SslContextBuilder.forServer(identity.keyManager())
          .protocols("TLSv1.3", "TLSv1.2")
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }
}

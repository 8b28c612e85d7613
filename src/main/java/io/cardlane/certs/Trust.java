package io.cardlane.certs;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Whom TLS clients believe. Nothing here can turn verification off. */
public final class Trust {
  private Trust() {}

  /** The JDK's authorities and these. */
  public static X509TrustManager systemAnd(List<X509Certificate> extra) {
    X509TrustManager system = manager(null);
    return extra.isEmpty()
        ? system
        : only(Stream.concat(Stream.of(system.getAcceptedIssuers()), extra.stream()).toList());
  }

  public static X509TrustManager only(List<X509Certificate> authorities) {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      for (X509Certificate authority : authorities) {
        store.setCertificateEntry("authority-" + store.size(), authority);
      }
      return manager(store);
    } catch (IOException | GeneralSecurityException broken) {
      throw new IllegalStateException("This JDK cannot build a trust store", broken);
    }
  }

  private static X509TrustManager manager(@Nullable KeyStore store) {
    try {
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException broken) {
      throw new IllegalStateException("This JDK's trust store cannot be read", broken);
    }
  }
}

package io.cardlane.egress;

import io.cardlane.certs.Identity;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The certificates of outbound calls.
 *
 * @param authorities believed besides the JDK's
 * @param identityFor an acquirer's client certificate, if it has one; asked for every call, so that
 *     a renewal applies at once
 */
public record ClientTls(
    List<X509Certificate> authorities, Function<String, @Nullable Identity> identityFor) {
  public static final ClientTls SYSTEM = new ClientTls(List.of(), acquirer -> null);
}

package io.cardlane.egress;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import io.netty.handler.proxy.ProxyConnectException;
import io.netty.handler.ssl.NotSslRecordException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * What went wrong on the network, in fixed words. Libraries' own messages can quote a URL or a
 * reply's bytes, so they go no further than here.
 */
public enum NetworkFailure {
  ADDRESS_REFUSED("the address is not allowed"),
  UNKNOWN_HOST("the name does not resolve"),
  NO_CONNECTION("no connection"),
  PROXY_UNREACHABLE("no connection to the outbound proxy"),
  PROXY_CREDENTIALS("the outbound proxy wants a valid user and password (HTTP 407)"),
  PROXY_FORBIDS("the outbound proxy forbids this destination (HTTP 403)"),
  PROXY_NO_TUNNEL("the outbound proxy did not open a tunnel"),
  CERTIFICATE_DATES("the server's certificate is expired or not yet valid"),
  CERTIFICATE_UNTRUSTED("the server's certificate is from an unknown authority"),
  CERTIFICATE_NAME("the server's certificate is not for this host"),
  NOT_TLS("the server does not speak TLS"),
  TLS("TLS failed"),
  TIMED_OUT("timed out"),
  REPLY_TOO_LARGE("the reply is over " + (Transmission.MAX_REPLY_BYTES >> 20) + " MiB"),
  BROKEN("the connection ended without a whole reply");

  private final String description;

  NetworkFailure(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }

  /** The innermost cause that is known, since wrappers say less than what they wrap. */
  public static NetworkFailure of(Throwable error) {
    NetworkFailure failure = BROKEN;
    for (Throwable cause : Throwables.getCausalChain(error)) {
      failure = requireNonNullElse(named(cause), failure);
    }
    return failure;
  }

  /** Netty gives the proxy's status only in its message. */
  private static NetworkFailure ofTunnel(String message) {
    if (message.contains(", status: 407")) {
      return PROXY_CREDENTIALS;
    }
    return message.contains(", status: 403") ? PROXY_FORBIDS : PROXY_NO_TUNNEL;
  }

  private static @Nullable NetworkFailure named(Throwable error) {
    if (error instanceof CheckedResolver.AddressRefused) {
      return ADDRESS_REFUSED;
    } else if (error instanceof UnknownHostException) {
      return UNKNOWN_HOST;
    } else if (error instanceof Tunnel.ProxyUnreachable) {
      return PROXY_UNREACHABLE;
    } else if (error instanceof ProxyConnectException) {
      return ofTunnel(String.valueOf(error.getMessage()));
    } else if (error instanceof ConnectException || error instanceof NoRouteToHostException) {
      return NO_CONNECTION;
    } else if (error instanceof CertificateExpiredException
        || error instanceof CertificateNotYetValidException) {
      return CERTIFICATE_DATES;
    } else if (error instanceof CertPathBuilderException
        || error instanceof CertPathValidatorException) {
      return CERTIFICATE_UNTRUSTED;
    } else if (error instanceof CertificateException) {
      return CERTIFICATE_NAME;
    } else if (error instanceof NotSslRecordException) {
      return NOT_TLS;
    } else if (error instanceof SSLException) {
      return TLS;
    } else if (error instanceof TimeoutException) {
      return TIMED_OUT;
    }
    return error instanceof Transmission.ReplyTooLarge ? REPLY_TOO_LARGE : null;
  }
}

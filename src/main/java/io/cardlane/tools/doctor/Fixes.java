package io.cardlane.tools.doctor;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.egress.NetworkFailure;
import io.cardlane.model.Outcome;

/** What to do about each way in which a call to an acquirer fails. */
final class Fixes {
  private Fixes() {}

  static String of(NetworkFailure failure, String acquirer) {
    String urls = "acquirers." + acquirer + ".urls";
    return switch (failure) {
      case ADDRESS_REFUSED ->
          "the name resolves outside the allowlist entry's `addresses`; if that is intended, add the range there";
      case UNKNOWN_HOST ->
          "check the host in "
              + urls
              + " and this machine's DNS; if only a company proxy resolves outside names, set outboundProxy with `resolver: proxy`";
      case NO_CONNECTION, TIMED_OUT ->
          "check the host and port in "
              + urls
              + " and the firewall; behind a company proxy, set outboundProxy";
      case PROXY_UNREACHABLE -> "check outboundProxy.url";
      case PROXY_CREDENTIALS ->
          "check outboundProxy.user and password; the proxy must take Basic authentication";
      case PROXY_FORBIDS ->
          "have the proxy allow CONNECT to this destination; if it takes only names, set `resolver: proxy`";
      case PROXY_NO_TUNNEL ->
          "check that outboundProxy.url is an HTTP proxy, and that it can reach this destination";
      case CERTIFICATE_DATES -> "check this machine's clock; if it is right, tell the acquirer";
      case CERTIFICATE_UNTRUSTED ->
          "if the acquirer or your company's proxy uses its own authority, add that PEM file under `trust`";
      case CERTIFICATE_NAME -> "in " + urls + ", use the host name that the acquirer documents";
      case NOT_TLS -> "check the port in " + urls;
      case TLS, BROKEN, REPLY_TOO_LARGE ->
          "the server must offer TLS 1.2 or later; if it asks for a client certificate, set acquirers."
              + acquirer
              + ".clientCertificate";
    };
  }

  static String of(Outcome probe, String merchant, Acquirer acquirer) {
    String section = "acquirers." + acquirer.name();
    if (!(probe instanceof Outcome.NotSent notSent)) {
      return "the reply is not what this adapter expects; check "
          + section
          + ".urls, to which the adapter adds its own paths";
    }
    return switch (notSent.cause()) {
      case CREDENTIALS ->
          "check the credentials under merchants."
              + merchant
              + ", that they are for the "
              + (acquirer.live() ? "live" : "test")
              + " environment, and "
              + section
              + ".urls";
      case POLICY ->
          "`cardlane allowlist suggest` prints the entries to add; if a header is named, retype that credential";
      case UNAVAILABLE ->
          "try again later; if it lasts, check "
              + section
              + ".urls, and whether the acquirer needs "
              + section
              + ".clientCertificate";
    };
  }
}

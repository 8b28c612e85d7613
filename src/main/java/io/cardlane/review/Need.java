package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import io.cardlane.yaml.InvalidFileException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** A call that a configured adapter may make. */
public record Need(Acquirer acquirer, Lane lane, String method, UrlPattern url, String purpose) {
  /**
   * @throws InvalidFileException if the settings give an adapter a URL that could never be called
   */
  public static List<Need> of(Collection<Acquirer> acquirers) {
    List<Need> needs = new ArrayList<>();
    for (Acquirer acquirer : acquirers) {
      for (Endpoint endpoint : acquirer.adapter().endpoints()) {
        try {
          needs.add(
              new Need(
                  acquirer,
                  endpoint.lane(),
                  endpoint.method(),
                  UrlPattern.parse(endpoint.url()),
                  endpoint.purpose()));
        } catch (MalformedUrlException e) {
          throw new InvalidFileException(
              "acquirers." + acquirer.name() + ".urls",
              0,
              "the URL for '" + endpoint.purpose() + "' is not accepted: " + e.getMessage());
        }
      }
    }
    return needs;
  }

  String describe() {
    return acquirer.name()
        + " needs "
        + method
        + " "
        + url
        + " on the "
        + lane.label()
        + " lane ("
        + purpose
        + ")";
  }
}

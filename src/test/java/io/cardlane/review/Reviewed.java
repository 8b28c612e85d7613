package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.allowlist.PolicyFiles;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;

/** A small deployment with nothing wrong in it, for tests to spoil. */
public final class Reviewed {
  public static final LocalDate TODAY = LocalDate.of(2026, 12, 21);
  public static final String POLICY =
      """
      version: 1
      allow:
        - &reviewed
          id: charge
          lane: secure
          url: https://api.acquirer.example/v2/transactions
          methods: [POST]
          reason: Payments
          owner: payments-team
          approvedBy: security-team
          reviewedOn: 2026-12-01
          aocExpiresOn: 2027-06-30
        - {<<: *reviewed, aocExpiresOn: null, id: token, lane: direct, url: 'https://auth.acquirer.example/token'}
        - {<<: *reviewed, aocExpiresOn: null, id: operations, lane: direct, url: 'https://api.acquirer.example/v2/**', methods: [GET, POST, PUT]}
        - {<<: *reviewed, aocExpiresOn: null, id: proxy, lane: proxy, url: 'https://*.gateway.example/payments/*/proxy'}
        - {<<: *reviewed, aocExpiresOn: null, id: callback, lane: callback, url: 'https://*.gateway.example/payments/*/callback'}
      """;

  private Reviewed() {}

  public static PolicyFiles.Reading read(String policy) {
    return new PolicyFiles("allowlist", Map.of("allowlist/policy.yaml", policy), List.of()).read();
  }

  public static List<Acquirer> acquirers() {
    return List.of(acquirer("main", "https://api.acquirer.example"));
  }

  public static Acquirer acquirer(String name, String api) {
    AdapterType type =
        AdapterType.all().stream()
            .filter(each -> each.name().equals("rede"))
            .findFirst()
            .orElseThrow();
    Map<String, String> urls = Map.of("api", api, "token", "https://auth.acquirer.example/token");
    return new Acquirer(
        name, type.create(new AdapterType.Setup(true, urls, type.defaultOptions())), true);
  }
}

package io.cardlane.tools.doctor;

import io.cardlane.acquirer.Account;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.Audit;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.payment.rules.Route;
import java.time.Clock;
import java.util.List;
import reactor.core.publisher.Mono;

/** Registers a declared merchant's webhook wherever its acquirers take that through their APIs. */
public final class WebhookRegistration {
  private WebhookRegistration() {}

  /** One result for each such account, so none if the merchant has none or is not declared. */
  public static List<Check> register(
      Settings settings, String merchant, boolean replace, Clock clock) {
    List<Account> accounts =
        settings.merchants().declared().stream()
            .filter(declared -> declared.merchant().id().equals(merchant))
            .flatMap(declared -> declared.merchant().routes().stream())
            .map(Route::account)
            .distinct()
            .toList();
    try (Ledger ledger =
        Ledger.exists(settings.store()) ? Ledger.attach(settings.store(), clock) : null) {
      Audit audit = ledger == null ? event -> Mono.empty() : ledger.audit();
      try (AcquirerChecks calls =
          new AcquirerChecks(
              settings, PolicyFiles.in(settings.allowlist()).enforceable(), audit, clock)) {
        return accounts.stream()
            .flatMap(
                account ->
                    account.acquirer().adapter().webhookRegistry().stream()
                        .map(
                            registry ->
                                calls.webhooks().register(merchant, account, registry, replace)))
            .toList();
      }
    }
  }
}

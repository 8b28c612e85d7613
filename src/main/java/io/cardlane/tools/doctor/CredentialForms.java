package io.cardlane.tools.doctor;

import io.cardlane.acquirer.Account;
import io.cardlane.config.Settings;
import java.util.ArrayList;
import java.util.List;

/**
 * Holds each declared credential to its adapter's form. It names a credential and never shows one.
 */
final class CredentialForms {
  private CredentialForms() {}

  static List<Check> check(Settings settings) {
    List<Check> faults = new ArrayList<>();
    settings
        .merchants()
        .declared()
        .forEach(
            declared ->
                declared
                    .merchant()
                    .routes()
                    .forEach(
                        route -> faults.addAll(check(declared.merchant().id(), route.account()))));
    return faults.stream().distinct().toList();
  }

  private static List<Check> check(String merchant, Account account) {
    return account.acquirer().adapter().credentialForms().stream()
        .filter(form -> form.isBrokenBy(account.credentials()))
        .map(
            form ->
                Check.failed(
                    "settings",
                    merchant
                        + " at "
                        + account.acquirer().name()
                        + ": "
                        + form.name()
                        + " has the wrong form",
                    "it must be " + form.description()))
        .toList();
  }
}

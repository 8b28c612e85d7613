package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.Documents;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Finds the account that a payment was sent to. Credentials are also kept in the ledger, so that a
 * payment can be refunded after its route has left the settings.
 */
public final class Accounts {
  private record Stored(Map<String, Secret> credentials) {}

  private static final String BY_ID = "account";
  private static final String LATEST = "latest-account";

  private final Map<String, Acquirer> acquirers = new HashMap<>();
  private final Map<String, List<Account>> declared = new HashMap<>();
  private final KeyValueStore values;

  public Accounts(
      Collection<Acquirer> acquirers, Collection<Merchant> merchants, KeyValueStore values) {
    this.values = values;
    acquirers.forEach(acquirer -> this.acquirers.put(acquirer.name(), acquirer));
    for (Merchant merchant : merchants) {
      declared.put(
          merchant.id(), merchant.routes().stream().map(Route::account).distinct().toList());
    }
  }

  /** Stores or refreshes an account's credentials. */
  public Mono<Void> remember(String merchant, Account account) {
    Secret stored = new Secret(Documents.writeValue(new Stored(account.credentials().values())));
    String acquirer = account.acquirer().name();
    return Mono.when(
        values.put(BY_ID, name(merchant, acquirer, account.id()), stored, null),
        values.put(LATEST, name(merchant, acquirer), stored, null));
  }

  Mono<Void> rememberDeclared() {
    return Flux.fromIterable(declared.entrySet())
        .flatMap(
            merchant ->
                Flux.fromIterable(merchant.getValue())
                    .concatMap(account -> remember(merchant.getKey(), account)))
        .then();
  }

  Optional<Account> declared(String merchant, Binding binding) {
    return declared.getOrDefault(merchant, List.of()).stream().filter(binding::isAt).findFirst();
  }

  Mono<Account> find(String merchant, Binding binding) {
    return Mono.justOrEmpty(declared(merchant, binding))
        .switchIfEmpty(
            stored(
                BY_ID, name(merchant, binding.acquirer(), binding.account()), binding.acquirer()));
  }

  /** The merchant's accounts at an acquirer; with none declared, the last that it had there. */
  Mono<List<Account>> at(String merchant, String acquirer) {
    return Flux.fromIterable(declared.getOrDefault(merchant, List.of()))
        .filter(account -> account.acquirer().name().equals(acquirer))
        .switchIfEmpty(stored(LATEST, name(merchant, acquirer), acquirer))
        .collectList();
  }

  private Mono<Account> stored(String kind, String name, String acquirerName) {
    Acquirer acquirer = acquirers.get(acquirerName);
    return acquirer == null
        ? Mono.empty()
        : Mono.defer(() -> values.get(kind, name))
            .map(
                stored ->
                    new Account(
                        acquirer,
                        new Credentials(
                            Documents.readValue(stored.reveal(), Stored.class).credentials())));
  }

  /** Escaped, so that no merchant's name can spell another's key. */
  private static String name(String... parts) {
    return Stream.of(parts)
        .map(part -> URLEncoder.encode(part, UTF_8))
        .collect(Collectors.joining("/"));
  }
}

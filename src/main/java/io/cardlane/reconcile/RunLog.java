package io.cardlane.reconcile;

import io.cardlane.ledger.KeyValueStore;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Secret;
import io.cardlane.payment.state.Documents;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Mono;

/** Keeps the last run of each name in the ledger, where every node's console finds it. */
public final class RunLog {
  private static final String RUNS = "reconciliation-run";
  private static final String ALERTS = "reconciliation-alert";
  private static final Duration KEPT = Duration.ofDays(30);
  private static final int LIMIT = 1000;

  private final KeyValueStore values;

  public RunLog(KeyValueStore values) {
    this.values = values;
  }

  public Mono<Void> add(RunSummary run) {
    Instant expires = run.endedAt().plus(KEPT);
    Mono<Void> saved = values.put(RUNS, run.name(), new Secret(Documents.writeValue(run)), expires);
    String alert =
        "%s: the ledger lacks %d of its charges; the console's reconciliation page has their ids"
            .formatted(run.name(), run.lacking());
    return run.lacking() == 0
        ? saved
        : saved.then(values.put(ALERTS, run.name(), new Secret(alert), expires));
  }

  /** The newest first. */
  public Mono<List<RunSummary>> recent() {
    return values
        .list(RUNS, LIMIT)
        .flatMapIterable(Map::values)
        .map(stored -> Documents.readValue(stored.reveal(), RunSummary.class))
        .collectSortedList(Comparator.comparing(RunSummary::endedAt).reversed());
  }

  /** A command's alerts reach nobody, so one serving node raises each for it. */
  Mono<Void> raiseAlerts(Alerts alerts) {
    return values
        .list(ALERTS, LIMIT)
        .flatMapIterable(Map::keySet)
        .concatMap(name -> values.take(ALERTS, name))
        .doOnNext(message -> alerts.raise(Alert.CHARGE_NOT_IN_LEDGER, message.reveal()))
        .then();
  }
}

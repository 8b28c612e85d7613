package io.cardlane.payment;

import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.Claim;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.SaveResult;
import io.cardlane.ledger.UnreadablePayment;
import io.cardlane.model.Secret;
import io.cardlane.payment.Network.Fate;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** One node's connection to a ledger in memory. Each request and each reply is a message. */
final class ModelLedger implements PaymentStore, KeyValueStore {
  /** What survives a crash. */
  static final class Disk {
    final Map<PaymentKey, PaymentRow> rows = new LinkedHashMap<>();
    final Map<String, Map<String, Secret>> values = new HashMap<>();
    final Map<Claim, PaymentKey> owners = new HashMap<>();
    final Map<PaymentKey, String> setAside = new HashMap<>();
    Instant restoredAt;
    boolean down;

    Disk backUp() {
      Disk copy = new Disk();
      copy.take(this);
      return copy;
    }

    void take(Disk other) {
      rows.clear();
      rows.putAll(other.rows);
      owners.clear();
      owners.putAll(other.owners);
    }

    /** The fault that the model must catch: an intent is acknowledged and kept in memory only. */
    boolean skipsIntents;
  }

  private final Disk disk;
  private final Network network;
  private final ModelNode node;
  private final Map<PaymentKey, PaymentRow> unwritten = new HashMap<>();

  ModelLedger(Disk disk, Network network, ModelNode node) {
    this.disk = disk;
    this.network = network;
    this.node = node;
  }

  @Override
  public Mono<SaveResult> save(
      PaymentRow row, List<Claim> claims, List<? extends AuditEvent> ifSaved) {
    return ask(
        () -> {
          PaymentRow old = current(row.key());
          if ((old == null ? 0 : old.version()) != row.version() - 1) {
            return new SaveResult.Stale();
          }
          for (Claim claim : claims) {
            PaymentKey owner = disk.owners.getOrDefault(claim, row.key());
            if (!owner.equals(row.key())) {
              return new SaveResult.Claimed(claim, owner);
            }
          }
          claims.forEach(claim -> disk.owners.put(claim, row.key()));
          unwritten.remove(row.key());
          (disk.skipsIntents && row.document().contains("SENDING") ? unwritten : disk.rows)
              .put(row.key(), row);
          return new SaveResult.Saved();
        });
  }

  @Override
  public Mono<PaymentKey> owner(Claim claim) {
    return ask(() -> disk.owners.get(claim));
  }

  @Override
  public Mono<Void> setAside(PaymentRow row, String reason) {
    return ask(() -> disk.setAside.put(row.key(), reason)).then();
  }

  @Override
  public Mono<List<UnreadablePayment>> unreadable(int limit) {
    return Mono.just(List.of());
  }

  @Override
  public Instant restoredAt() {
    return disk.restoredAt;
  }

  @Override
  public Mono<PaymentRow> find(PaymentKey key) {
    return ask(() -> current(key));
  }

  @Override
  public Mono<PaymentRow> findByReference(String reference) {
    return where(row -> row.reference().equals(reference)).flatMapIterable(rows -> rows).next();
  }

  @Override
  public Mono<List<PaymentRow>> findByAcquirerId(String merchant, String id) {
    return where(row -> row.key().merchant().equals(merchant) && id.equals(row.acquirerId()));
  }

  @Override
  public Mono<List<PaymentRow>> search(String id, int limit) {
    return where(row -> row.key().paymentId().equals(id));
  }

  @Override
  public Mono<List<PaymentRow>> due(Instant now, int limit) {
    Predicate<PaymentRow> due = row -> row.dueAt() != null && !row.dueAt().isAfter(now);
    // Empty scans would crowd the interesting messages out of a history.
    return disk.rows.values().stream().anyMatch(due)
        ? where(due).map(rows -> rows.stream().limit(limit).toList())
        : Mono.just(List.of());
  }

  @Override
  public Mono<List<PaymentRow>> needingAttention(int limit) {
    return where(row -> row.attentionSince() != null);
  }

  @Override
  public Mono<List<PaymentRow>> newest(int limit) {
    return where(row -> true);
  }

  @Override
  public Mono<Void> put(String kind, String key, Secret value, Instant expiresAt) {
    return Mono.fromRunnable(() -> values(kind).put(key, value));
  }

  @Override
  public Mono<Boolean> putIfAbsent(String kind, String key, Secret value, Instant expiresAt) {
    return Mono.fromSupplier(() -> values(kind).putIfAbsent(key, value) == null);
  }

  @Override
  public Mono<Secret> get(String kind, String key) {
    return Mono.fromSupplier(() -> values(kind).get(key));
  }

  @Override
  public Mono<Secret> take(String kind, String key) {
    return Mono.fromSupplier(() -> values(kind).remove(key));
  }

  @Override
  public Mono<Map<String, Secret>> list(String kind, int limit) {
    return Mono.fromSupplier(() -> new TreeMap<>(values(kind)));
  }

  private Map<String, Secret> values(String kind) {
    return disk.values.computeIfAbsent(kind, none -> new HashMap<>());
  }

  private PaymentRow current(PaymentKey key) {
    return unwritten.getOrDefault(key, disk.rows.get(key));
  }

  private Mono<List<PaymentRow>> where(Predicate<PaymentRow> test) {
    return ask(
        () ->
            disk.rows.values().stream()
                .filter(test)
                .filter(row -> !disk.setAside.containsKey(row.key()))
                .toList());
  }

  private <T> Mono<T> ask(Supplier<T> query) {
    return Mono.create(
        sink ->
            node.post(
                there -> {
                  if (there == Fate.REFUSED || disk.down) {
                    sink.error(new LedgerUnavailableException("before the commit"));
                    return;
                  }
                  T result = query.get();
                  node.post(
                      back -> {
                        if (back == Fate.REFUSED) {
                          sink.error(new LedgerUnavailableException("after the commit"));
                        } else {
                          sink.success(result);
                        }
                      });
                }));
  }
}

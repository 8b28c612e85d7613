package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.call;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static io.cardlane.ledger.Rows.timed;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.audit.IntegrityReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** One owner for each id, on either database. */
abstract class ClaimSuite extends LedgerFixture {
  private static final SaveResult SAVED = new SaveResult.Saved();
  private static final Claim X = new Claim("planted account", "planted id");
  private static final Claim Y = new Claim("planted account", "other");

  @Test
  void aSaveThatClaimsAnotherPaymentsIdStoresNothing() {
    PaymentStore store = serve().payments();
    assertThat(get(save(store, "a", 1, X, X))).isEqualTo(SAVED);
    assertThat(get(save(store, "a", 2, X))).isEqualTo(SAVED);

    assertThat(get(store.save(row("b", 1, "{}"), List.of(Y, X), List.of(call("lost")))))
        .isEqualTo(new SaveResult.Claimed(X, key("a")));
    assertThat(get(save(store, "a", 2, Y))).isEqualTo(new SaveResult.Stale());

    assertThat(get(store.find(key("b")))).isNull();
    assertThat(get(store.owner(X))).isEqualTo(key("a"));
    assertThat(get(store.owner(Y))).isNull();
    assertThat(number("SELECT count(*) FROM audit_records")).isZero();
    assertThat(get(save(store, "b", 1, new Claim("another account", X.id())))).isEqualTo(SAVED);
  }

  @Test
  void ofPaymentsThatRaceForTheSameIdsInOneBatchOrTwoProcessesExactlyOneWins() {
    Ledger ledger = serve();
    List<PaymentStore> stores = List.of(ledger.payments(), attach().payments());

    // The processes meet the forty contests, and each contest's two ids, in opposite orders.
    IntFunction<Integer> contest = i -> i % 2 == 0 ? i / 6 : 39 - i / 6;
    List<SaveResult> results =
        together(
            240,
            i -> {
              Claim one = new Claim("first", "id" + contest.apply(i));
              Claim two = new Claim("second", "id" + contest.apply(i));
              return stores
                  .get(i % 2)
                  .save(
                      row("p" + i, 1, "{}"),
                      i % 2 == 0 ? List.of(one, two) : List.of(two, one),
                      List.of(call("c" + i)));
            });

    assertThat(results).filteredOn(SAVED::equals).hasSize(40);
    for (int i = 0; i < results.size(); i++) {
      PaymentKey winner =
          results.get(i) instanceof SaveResult.Claimed lost ? lost.owner() : key("p" + i);
      assertThat(get(ledger.payments().owner(new Claim("second", "id" + contest.apply(i)))))
          .isEqualTo(winner);
    }
    assertThat(number("SELECT count(*) FROM payments")).isEqualTo(40);
    assertThat(ledger.auditLog().verify())
        .extracting(IntegrityReport::intact, IntegrityReport::records)
        .containsExactly(true, 40L);
    assertThat(alerts).isEmpty();
  }

  @Test
  void aSaveThatLosesOneClaimDoesNotCostItsBatchMateAnother() {
    PaymentStore store = serve().payments();
    get(save(store, "owner", 1, X));

    List<SaveResult> results =
        together(
            100,
            i -> {
              Claim free = new Claim("account", "id" + i / 2);
              return i % 2 == 0 ? save(store, "p" + i, 1, X, free) : save(store, "p" + i, 1, free);
            });

    for (int i = 0; i < results.size(); i++) {
      assertThat(results.get(i))
          .isEqualTo(i % 2 == 0 ? new SaveResult.Claimed(X, key("owner")) : SAVED);
    }
  }

  @Test
  void claimsGoWithTheirPaymentWhenItIsPurged() {
    Ledger ledger = serve();
    get(ledger.payments().save(timed("old", 1, null, null, Instant.EPOCH), List.of(X), List.of()));
    get(save(ledger.payments(), "open", 1, Y));

    get(ledger.purge());

    assertThat(number("SELECT count(*) FROM claims")).isOne();
    assertThat(get(save(ledger.payments(), "new", 1, X))).isEqualTo(SAVED);
    assertThat(get(ledger.payments().owner(Y))).isEqualTo(key("open"));
  }

  @Test
  void aRestoredLedgerKeepsItsOwnersAndKnowsThatItWasRestored() throws IOException {
    Ledger original = serve();
    get(original.payments().save(timed("purged", 1, null, null, Instant.EPOCH)));
    get(save(original.payments(), "a", 1, X));
    get(original.purge());
    Path backup = folder.resolve("backup.db");
    LedgerCopy.backup(database, backup);
    database = anotherDatabase();

    LedgerCopy.copy(backup, settings(storeKey));

    PaymentStore restored = serve().payments();
    assertThat(get(save(restored, "b", 1, X))).isEqualTo(new SaveResult.Claimed(X, key("a")));
    assertThat(together(3, i -> save(restored, "new" + i, 1))).containsOnly(SAVED);
    assertThat(restored.restoredAt()).isNotNull();
    assertThat(original.payments().restoredAt()).isNull();
    assertThat(Files.readString(backup, ISO_8859_1)).contains("order-a").doesNotContain("planted");
  }

  private static Mono<SaveResult> save(
      PaymentStore store, String id, long version, Claim... claims) {
    return store.save(row(id, version, "{}"), List.of(claims), List.of());
  }
}

package io.cardlane.ledger;

import org.junit.jupiter.api.Nested;

class PostgresLedgerTest {
  @Nested
  class Storage extends StorageSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }
}

package io.cardlane.ledger;

import org.junit.jupiter.api.Nested;

class SqliteLedgerTest {
  @Nested
  class Storage extends StorageSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("my data?/ledger.db"));
    }
  }
}

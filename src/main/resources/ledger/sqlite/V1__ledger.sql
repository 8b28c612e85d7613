-- Times are milliseconds since the epoch. A released migration is never edited.

-- Rows lie in order of arrival, so the payments still being worked on share the last few pages.
CREATE TABLE payments (
  id              INTEGER PRIMARY KEY,
  merchant        TEXT    NOT NULL,
  payment_id      TEXT    NOT NULL,
  version         INTEGER NOT NULL,
  reference       TEXT    NOT NULL,
  order_id        TEXT,
  transaction_id  TEXT,
  acquirer_id     TEXT,
  due_at          INTEGER,
  attention_since INTEGER,
  finished_at     INTEGER,
  document        BLOB    NOT NULL
) STRICT;

CREATE UNIQUE INDEX payments_key ON payments (payment_id, merchant);
CREATE UNIQUE INDEX payments_reference ON payments (reference);
CREATE INDEX payments_due ON payments (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX payments_attention ON payments (attention_since) WHERE attention_since IS NOT NULL;
CREATE INDEX payments_finished ON payments (finished_at) WHERE finished_at IS NOT NULL;

-- Every payment writes these three, and only searches and some webhooks read them. Leading with a
-- block of rows keeps new entries together however large the table is; a reader pays with one
-- probe per block, so the two that only an operator reads have the smallest.
CREATE INDEX payments_acquirer ON payments (id / 4096, acquirer_id) WHERE acquirer_id IS NOT NULL;
CREATE INDEX payments_order ON payments (id / 256, order_id) WHERE order_id IS NOT NULL;
CREATE INDEX payments_transaction ON payments (id / 256, transaction_id)
  WHERE transaction_id IS NOT NULL;

CREATE TABLE shelf (
  kind       TEXT    NOT NULL,
  name       TEXT    NOT NULL,
  stored_at  INTEGER NOT NULL,
  expires_at INTEGER,
  content    BLOB    NOT NULL,
  PRIMARY KEY (kind, name)
) STRICT;

CREATE INDEX shelf_expiry ON shelf (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE audit_chains (
  node        TEXT    NOT NULL PRIMARY KEY,
  anchor_seq  INTEGER NOT NULL,
  anchor_hash TEXT    NOT NULL,
  anchor_seal TEXT    NOT NULL,
  head_seq    INTEGER NOT NULL,
  head_hash   TEXT    NOT NULL,
  head_seal   TEXT    NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE audit_records (
  node        TEXT    NOT NULL,
  seq         INTEGER NOT NULL,
  recorded_at INTEGER NOT NULL,
  refused     INTEGER NOT NULL,
  body        TEXT    NOT NULL,
  hash        TEXT    NOT NULL,
  PRIMARY KEY (node, seq)
) STRICT, WITHOUT ROWID;

CREATE INDEX audit_refused ON audit_records (recorded_at) WHERE refused = 1;

-- One row for each store key that may have encrypted something. Each holds the same hashing
-- secret, encrypted with that key, so the audit chains outlive any one key. A rotation clears
-- "writing", and any process that still writes with the key sets it again.
CREATE TABLE store_keys (
  id      TEXT    NOT NULL PRIMARY KEY,
  writing INTEGER NOT NULL,
  secret  BLOB    NOT NULL
) STRICT;

-- Written and emptied to learn whether there is room again after a failure.
CREATE TABLE write_probe (filler BLOB NOT NULL) STRICT;

-- Times are milliseconds since the epoch. A released migration is never edited.

-- The "C" collation compares bytes, which is faster and does not change with the system's locales.
CREATE TABLE payments (
  id              BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  merchant        TEXT COLLATE "C" NOT NULL,
  payment_id      TEXT COLLATE "C" NOT NULL,
  version         BIGINT NOT NULL,
  reference       TEXT COLLATE "C" NOT NULL,
  order_id        TEXT COLLATE "C",
  transaction_id  TEXT COLLATE "C",
  acquirer_id     TEXT COLLATE "C",
  due_at          BIGINT,
  attention_since BIGINT,
  finished_at     BIGINT,
  document        BYTEA NOT NULL
);

-- Ciphertext does not compress, and a document kept in its row is written once rather than in chunks.
ALTER TABLE payments SET (toast_tuple_target = 8160);

-- The recovery scan steps over dead index entries until a vacuum, which by default would wait for
-- a fifth of the table to change.
ALTER TABLE payments SET (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 10000);

CREATE UNIQUE INDEX payments_key ON payments (payment_id, merchant);
CREATE UNIQUE INDEX payments_reference ON payments (reference);
CREATE INDEX payments_acquirer ON payments (acquirer_id) WHERE acquirer_id IS NOT NULL;
CREATE INDEX payments_due ON payments (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX payments_attention ON payments (attention_since) WHERE attention_since IS NOT NULL;
CREATE INDEX payments_finished ON payments (finished_at) WHERE finished_at IS NOT NULL;

-- Only an operator's search reads these two. Leading with a block of 4096 rows keeps new entries
-- together however large the table is; the search pays with one probe per block.
CREATE INDEX payments_order ON payments ((id / 4096), order_id) WHERE order_id IS NOT NULL;
CREATE INDEX payments_transaction ON payments ((id / 4096), transaction_id)
  WHERE transaction_id IS NOT NULL;

CREATE TABLE shelf (
  kind       TEXT NOT NULL,
  name       TEXT NOT NULL,
  stored_at  BIGINT NOT NULL,
  expires_at BIGINT,
  content    BYTEA NOT NULL,
  PRIMARY KEY (kind, name)
);

CREATE INDEX shelf_expiry ON shelf (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE audit_chains (
  node        TEXT COLLATE "C" NOT NULL PRIMARY KEY,
  anchor_seq  BIGINT NOT NULL,
  anchor_hash TEXT NOT NULL,
  anchor_seal TEXT NOT NULL,
  head_seq    BIGINT NOT NULL,
  head_hash   TEXT NOT NULL,
  head_seal   TEXT NOT NULL
);

CREATE TABLE audit_records (
  node        TEXT COLLATE "C" NOT NULL,
  seq         BIGINT NOT NULL,
  recorded_at BIGINT NOT NULL,
  refused     BIGINT NOT NULL,
  body        TEXT NOT NULL,
  hash        TEXT NOT NULL,
  PRIMARY KEY (node, seq)
);

CREATE INDEX audit_refused ON audit_records (recorded_at) WHERE refused = 1;

-- One row for each store key that may have encrypted something. Each holds the same hashing
-- secret, encrypted with that key, so the audit chains outlive any one key. A rotation clears
-- "writing", and any process that still writes with the key sets it again.
CREATE TABLE store_keys (
  id      TEXT   NOT NULL PRIMARY KEY,
  writing BIGINT NOT NULL,
  secret  BYTEA  NOT NULL
);

-- Written and emptied to learn whether there is room again after a failure.
CREATE TABLE write_probe (filler BYTEA NOT NULL);

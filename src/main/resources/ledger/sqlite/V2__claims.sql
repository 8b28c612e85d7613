-- One owner for each id. The hash is keyed and is the row id, so a claim costs one small entry.
CREATE TABLE claims (
  hash    INTEGER PRIMARY KEY,
  payment INTEGER NOT NULL
) STRICT;

CREATE INDEX claims_payment ON claims (payment);

-- Payments of format 1 whose ids have yet to be claimed. Only a node can read their documents.
CREATE TABLE unclaimed_payments (payment INTEGER PRIMARY KEY) STRICT;

INSERT INTO unclaimed_payments SELECT id FROM payments ORDER BY id;

-- References are hashes, which would scatter over a plain index. In blocks, and with only four
-- characters of each, new entries share a few pages however large the table is.
DROP INDEX payments_reference;
CREATE INDEX payments_reference ON payments (id / 4096, substr(reference, -4));

-- "decrypts" is 1 where the fault is in the document itself; "alerted" once a node has said so.
CREATE TABLE unreadable_payments (
  payment    INTEGER PRIMARY KEY,
  merchant   TEXT    NOT NULL,
  payment_id TEXT    NOT NULL,
  since      INTEGER NOT NULL,
  reason     TEXT    NOT NULL,
  decrypts   INTEGER NOT NULL,
  alerted    INTEGER NOT NULL
) STRICT;

-- When the ledger was created, and when it was last restored.
CREATE TABLE ledger_times (
  name        TEXT    NOT NULL PRIMARY KEY,
  happened_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

DROP TABLE write_probe;
CREATE TABLE write_probe (id INTEGER PRIMARY KEY, filler BLOB NOT NULL) STRICT;

-- As on PostgreSQL, where the new name stops the writes of a node that knows only format 1.
ALTER TABLE store_keys RENAME COLUMN writing TO still_writing;

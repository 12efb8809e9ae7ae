-- An index that finds a text anywhere in a serial number; db/oqc-serial-index.c keeps it. Neither table
-- is a record: both follow from attempts and lot_serials.

-- The batches of 256 serial numbers that have been indexed. Those of attempts and those of the lots'
-- lists are each numbered from 0, in the order in which they were stored.
CREATE TABLE serial_batches (
  listed INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  lot_id TEXT, -- with start, the part of a list; a batch of attempts follows from their rowids
  start INTEGER,
  PRIMARY KEY (listed, batch)
) STRICT, WITHOUT ROWID;

-- From each place in each serial number of a batch, the next 1, 2, 3 and 8 bytes: in lower case, big-endian
-- and padded with zeros to 8.
CREATE TABLE serial_pieces (
  listed INTEGER NOT NULL,
  piece INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  PRIMARY KEY (listed, piece, batch)
) STRICT, WITHOUT ROWID;

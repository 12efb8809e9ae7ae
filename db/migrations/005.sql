-- An index that finds a text anywhere in a serial number; db/oqc-serial-index.c keeps it. None of these
-- tables is a record, and they may lag behind the records by any amount. Emptying all three starts it anew.

-- The last rowid that is wholly indexed: of attempts, or where listed is 1, of lots.
CREATE TABLE serial_marks (
  listed INTEGER PRIMARY KEY,
  done INTEGER NOT NULL
) STRICT;

-- Serial numbers are indexed in batches of 256. Those of attempts follow from their rowids, and these are
-- the parts of the lots' lists. A part's number is 65536 times the Unix time at which its lot was opened, plus a
-- count within that second, in which a list's start comes last.
CREATE TABLE serial_batches (
  batch INTEGER PRIMARY KEY,
  lot_id TEXT NOT NULL,
  start INTEGER NOT NULL,
  UNIQUE (lot_id, start)
) STRICT;

-- From each place in each serial number of a batch, the next 1, 2, 3 and 8 bytes: in lower case, big-endian
-- and padded with zeros to 8.
CREATE TABLE serial_pieces (
  listed INTEGER NOT NULL,
  piece INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  PRIMARY KEY (listed, piece, batch)
) STRICT, WITHOUT ROWID;

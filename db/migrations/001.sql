-- Ids are UUIDs, times are UTC in ISO 8601, and readings are in SI units. A row with a position
-- takes its id, station and time from the row that it belongs to. Each table of db/oqc-chain.c also
-- gets triggers that refuse to change or delete a row.

CREATE TABLE stations (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  created_at TEXT NOT NULL
) STRICT;

CREATE TABLE this_station (
  only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
  id TEXT NOT NULL REFERENCES stations,
  links INTEGER NOT NULL DEFAULT 0 -- how long its chain is
) STRICT;

-- A link for each record; docs/database.md gives the method.
CREATE TABLE chain (
  station_id TEXT NOT NULL REFERENCES stations,
  link INTEGER NOT NULL,
  kind TEXT NOT NULL,
  record_id TEXT NOT NULL,
  lot_id TEXT,
  marks TEXT NOT NULL,
  content TEXT NOT NULL,
  digest TEXT NOT NULL,
  PRIMARY KEY (station_id, link)
) STRICT;

CREATE INDEX chain_by_record ON chain (record_id, kind);
CREATE INDEX chain_by_lot ON chain (lot_id, link) WHERE lot_id IS NOT NULL;

-- Not a record: how many links each lot has, so that its report notices one that is gone.
CREATE TABLE lot_links (
  lot_id TEXT PRIMARY KEY,
  links INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE profiles (
  id TEXT PRIMARY KEY, -- SHA-256 of the text
  part TEXT NOT NULL,
  text TEXT NOT NULL
) STRICT;

CREATE TABLE lots (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  name TEXT NOT NULL COLLATE NOCASE,
  part TEXT NOT NULL COLLATE NOCASE,
  supplier TEXT NOT NULL COLLATE NOCASE, -- '' if none was named
  standard TEXT NOT NULL,
  resubmits TEXT UNIQUE REFERENCES lots,
  in_history INTEGER NOT NULL CHECK (in_history IN (0, 1)), -- it counts for switching
  profile_id TEXT NOT NULL REFERENCES profiles,
  bus TEXT NOT NULL,
  supply TEXT NOT NULL,
  size INTEGER NOT NULL CHECK (size > 0),
  seed INTEGER NOT NULL,
  operator TEXT NOT NULL,
  simulated INTEGER CHECK (simulated IN (0, 1)), -- NULL: its first attempt settles it
  opened_at TEXT NOT NULL,
  UNIQUE (name, station_id)
) STRICT;

CREATE INDEX lots_by_source ON lots (part, supplier);
CREATE INDEX lots_by_time ON lots (opened_at);

CREATE TABLE lot_serials (
  lot_id TEXT NOT NULL REFERENCES lots,
  position INTEGER NOT NULL,
  serial TEXT NOT NULL COLLATE NOCASE,
  PRIMARY KEY (lot_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE conditions (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  lot_id TEXT NOT NULL REFERENCES lots,
  temperature_c REAL NOT NULL,
  humidity_rh REAL NOT NULL,
  operator TEXT NOT NULL,
  recorded_at TEXT NOT NULL
) STRICT;

CREATE INDEX conditions_by_lot ON conditions (lot_id);

-- The plan, stored with the lot's first pass or fail.
CREATE TABLE lot_classes (
  lot_id TEXT NOT NULL REFERENCES lots,
  position INTEGER NOT NULL,
  class TEXT NOT NULL,
  level TEXT NOT NULL,
  aql TEXT, -- NULL where the standard has none
  severity TEXT NOT NULL,
  why TEXT NOT NULL,
  code_letter TEXT NOT NULL,
  sample_size INTEGER NOT NULL CHECK (sample_size > 0),
  accept INTEGER NOT NULL,
  reject INTEGER NOT NULL CHECK (reject > accept),
  table_name TEXT, -- of figures that an engineer has to check; NULL if it rests on none
  table_digest TEXT,
  PRIMARY KEY (lot_id, position)
) STRICT, WITHOUT ROWID;

-- One try at one unit, stored before the module is touched.
CREATE TABLE attempts (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  lot_id TEXT REFERENCES lots, -- NULL outside a lot, and so is sample
  sample INTEGER CHECK ((sample IS NULL) = (lot_id IS NULL)),
  try INTEGER NOT NULL,
  serial TEXT COLLATE NOCASE,
  operator TEXT NOT NULL,
  profile_id TEXT NOT NULL REFERENCES profiles,
  bus TEXT NOT NULL,
  supply TEXT NOT NULL,
  fixture TEXT NOT NULL,
  software TEXT NOT NULL,
  simulated INTEGER NOT NULL CHECK (simulated IN (0, 1)),
  started_at TEXT NOT NULL,
  UNIQUE (lot_id, sample, try)
) STRICT;

CREATE INDEX attempts_by_serial ON attempts (serial) WHERE serial IS NOT NULL;

CREATE TABLE attempt_instruments (
  attempt_id TEXT NOT NULL REFERENCES attempts,
  position INTEGER NOT NULL,
  role TEXT NOT NULL,
  identity TEXT NOT NULL,
  serial TEXT NOT NULL COLLATE NOCASE,
  due TEXT, -- NULL if no calibration was on record
  overdue INTEGER NOT NULL CHECK (overdue IN (0, 1)),
  PRIMARY KEY (attempt_id, position)
) STRICT, WITHOUT ROWID;

-- Not a record: the attempts that have no result yet, so that finding them stays quick.
CREATE TABLE open_attempts (
  attempt_id TEXT PRIMARY KEY REFERENCES attempts
) STRICT, WITHOUT ROWID;

-- Not a record: what an open attempt has found so far, for its result if the station dies.
CREATE TABLE open_findings (
  attempt_id TEXT NOT NULL REFERENCES open_attempts ON DELETE CASCADE,
  position INTEGER NOT NULL,
  step TEXT NOT NULL,
  defect TEXT NOT NULL,
  title TEXT NOT NULL,
  class TEXT,
  detail TEXT NOT NULL,
  x INTEGER,
  y INTEGER,
  note TEXT,
  PRIMARY KEY (attempt_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE results (
  attempt_id TEXT PRIMARY KEY REFERENCES attempts,
  outcome TEXT NOT NULL CHECK (outcome IN ('pass', 'fail', 'error', 'aborted', 'incomplete')),
  reason TEXT NOT NULL,
  seems_absent INTEGER NOT NULL CHECK (seems_absent IN (0, 1)),
  finished_at TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE steps (
  attempt_id TEXT NOT NULL REFERENCES results,
  position INTEGER NOT NULL,
  name TEXT NOT NULL,
  title TEXT NOT NULL,
  status TEXT NOT NULL CHECK (status IN ('pass', 'fail', 'error', 'not-run', 'not-tested')),
  unit TEXT, -- NULL if the step measures nothing
  value REAL,
  min REAL,
  max REAL,
  uncertainty REAL,
  instrument TEXT,
  note TEXT,
  PRIMARY KEY (attempt_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE findings (
  attempt_id TEXT NOT NULL REFERENCES results,
  position INTEGER NOT NULL,
  step TEXT NOT NULL,
  defect TEXT NOT NULL,
  title TEXT NOT NULL,
  class TEXT, -- NULL if the rules let it go
  detail TEXT NOT NULL,
  x INTEGER, -- a pixel of the upright picture, from 0 at the top left; NULL if not marked
  y INTEGER CHECK ((x IS NULL) = (y IS NULL)),
  note TEXT,
  PRIMARY KEY (attempt_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE photos (
  attempt_id TEXT NOT NULL REFERENCES results,
  position INTEGER NOT NULL,
  finding INTEGER NOT NULL, -- its position
  jpeg BLOB NOT NULL CHECK (length(jpeg) <= 512 * 1024),
  PRIMARY KEY (attempt_id, position),
  UNIQUE (attempt_id, finding),
  FOREIGN KEY (attempt_id, finding) REFERENCES findings
) STRICT;

CREATE TABLE verdicts (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  lot_id TEXT NOT NULL REFERENCES lots,
  attempt_id TEXT REFERENCES results, -- the one that decided it, or that was voided
  verdict TEXT NOT NULL CHECK (verdict IN ('accepted', 'rejected', 'open')),
  decided_at TEXT NOT NULL
) STRICT;

CREATE INDEX verdicts_by_lot ON verdicts (lot_id);

CREATE TABLE verdict_classes (
  verdict_id TEXT NOT NULL REFERENCES verdicts,
  position INTEGER NOT NULL, -- as in lot_classes
  inspected INTEGER NOT NULL,
  defectives INTEGER NOT NULL,
  PRIMARY KEY (verdict_id, position)
) STRICT, WITHOUT ROWID;

-- The audit trail. app/station/oqc-event.h says what subject and value are for each kind.
CREATE TABLE events (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  kind TEXT NOT NULL,
  person TEXT NOT NULL COLLATE NOCASE,
  signed_in INTEGER NOT NULL CHECK (signed_in IN (0, 1)),
  reason TEXT NOT NULL,
  subject TEXT COLLATE NOCASE,
  value TEXT,
  lot_id TEXT REFERENCES lots,
  attempt_id TEXT UNIQUE REFERENCES results, -- the one that it voids
  part TEXT COLLATE NOCASE, -- these three name the history whose severity it sets
  supplier TEXT COLLATE NOCASE,
  simulated INTEGER CHECK (simulated IN (0, 1)),
  happened_at TEXT NOT NULL
) STRICT;

CREATE INDEX events_by_lot ON events (lot_id, kind) WHERE lot_id IS NOT NULL;
CREATE INDEX events_by_kind ON events (kind, subject);

-- The latest row of a name is that person's account.
CREATE TABLE people (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  name TEXT NOT NULL COLLATE NOCASE,
  role TEXT NOT NULL CHECK (role IN ('operator', 'engineer')),
  badge TEXT COLLATE NOCASE,
  password_hash TEXT, -- an engineer's: Argon2id, as libsodium writes it
  active INTEGER NOT NULL CHECK (active IN (0, 1)),
  changed_at TEXT NOT NULL
) STRICT;

-- For the station itself. The views for users begin with qa_.
CREATE VIEW lot_states AS
SELECT lots.*,
  coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lots.id LIMIT 1))
    AS is_simulated,
  latest.id AS verdict_id,
  coalesce(latest.verdict, 'open') AS verdict,
  iif(latest.verdict <> 'open', latest.decided_at, NULL) AS decided_at,
  coalesce(
    (SELECT iif(kind = 'hold', 'on-hold', NULL) FROM events
      WHERE lot_id = lots.id AND kind IN ('hold', 'lift-hold') ORDER BY rowid DESC LIMIT 1),
    (SELECT iif(kind = 'resubmit', 'resubmitted', 'concession') FROM events
      WHERE lot_id = lots.id AND kind IN ('resubmit', 'concession')),
    CASE latest.verdict WHEN 'accepted' THEN 'released' WHEN 'rejected' THEN 'withheld'
      ELSE 'pending' END) AS disposition
FROM lots LEFT JOIN verdicts AS latest
  ON latest.rowid = (SELECT max(rowid) FROM verdicts WHERE lot_id = lots.id);

CREATE VIEW qa_lots AS
SELECT lot.id AS lot_id, lot.name AS lot, lot.part, lot.supplier, lot.bus, lot.supply, lot.size,
  lot.standard, (SELECT name FROM lots WHERE id = lot.resubmits) AS resubmits, lot.verdict,
  lot.disposition, coalesce(lot.is_simulated, 0) AS simulated, lot.operator,
  stations.name AS station, lot.opened_at, lot.decided_at
FROM lot_states AS lot JOIN stations ON stations.id = lot.station_id;

CREATE VIEW qa_units AS
SELECT try.id AS try_id, try.lot_id, lots.name AS lot, profiles.part, lots.supplier, try.bus,
  try.supply, try.sample, try.try, try.serial, results.outcome, results.reason,
  EXISTS (SELECT 1 FROM events WHERE attempt_id = try.id) AS voided,
  try.try IS (SELECT min(first.try) FROM attempts AS first JOIN results AS its ON its.attempt_id = first.id
    WHERE first.lot_id = try.lot_id AND first.sample = try.sample AND its.outcome IN ('pass', 'fail')
      AND NOT EXISTS (SELECT 1 FROM events WHERE attempt_id = first.id)) AS counts,
  try.simulated, try.operator, stations.name AS station, try.fixture, try.started_at,
  results.finished_at
FROM attempts AS try
  JOIN results ON results.attempt_id = try.id
  JOIN profiles ON profiles.id = try.profile_id
  JOIN stations ON stations.id = try.station_id
  LEFT JOIN lots ON lots.id = try.lot_id;

CREATE VIEW qa_readings AS
SELECT try_id, lot_id, lot, part, supplier, bus, supply, sample, try, serial, counts, simulated,
  station, finished_at, name AS step, title, status, value, unit, min, max, uncertainty, instrument
FROM qa_units JOIN steps ON attempt_id = try_id WHERE unit IS NOT NULL;

CREATE VIEW qa_defects AS
SELECT try_id, lot_id, lot, part, supplier, sample, try, serial, counts, simulated, station,
  finished_at, step, defect, title, class, detail, x, y, note
FROM qa_units JOIN findings ON attempt_id = try_id WHERE class IS NOT NULL;

CREATE VIEW qa_lot_classes AS
SELECT lot.lot_id, lot.lot, part, supplier, simulated, class, level, aql, severity, why,
  code_letter, sample_size, accept, reject,
  (SELECT count(*) FROM qa_units AS unit
    WHERE unit.lot_id = lot.lot_id AND counts AND sample <= sample_size) AS inspected,
  (SELECT count(DISTINCT sample) FROM qa_defects AS found WHERE found.lot_id = lot.lot_id
    AND counts AND sample <= sample_size AND found.class = lot_classes.class) AS defectives
FROM qa_lots AS lot JOIN lot_classes USING (lot_id);

CREATE VIEW qa_audit AS
SELECT happened_at, kind, person, signed_in, reason, subject, value, lot_id, lots.name AS lot,
  events.attempt_id AS try_id, coalesce(events.part, lots.part) AS part,
  coalesce(events.supplier, lots.supplier) AS supplier, stations.name AS station
FROM events JOIN stations ON stations.id = events.station_id LEFT JOIN lots ON lots.id = lot_id;

CREATE TRIGGER attempts_keep_simulated_apart BEFORE INSERT ON attempts
WHEN NEW.simulated <> (SELECT is_simulated FROM lot_states WHERE id = NEW.lot_id)
BEGIN
  SELECT RAISE(ABORT, 'a lot cannot hold both real and simulated units');
END;

-- Ids are UUIDs, times are UTC in ISO 8601, and readings are in SI units. The rows of steps,
-- findings and lot_classes take their id, station and time from the row that they belong to.

CREATE TABLE stations (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  created_at TEXT NOT NULL
) STRICT;

CREATE TABLE this_station (
  only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
  id TEXT NOT NULL REFERENCES stations
) STRICT;

CREATE TABLE profiles (
  id TEXT PRIMARY KEY, -- SHA-256 of the text
  part TEXT NOT NULL,
  text TEXT NOT NULL
) STRICT;

CREATE TABLE lots (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  name TEXT NOT NULL COLLATE NOCASE,
  part TEXT NOT NULL,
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

CREATE TABLE lot_classes (
  lot_id TEXT NOT NULL REFERENCES lots,
  position INTEGER NOT NULL,
  class TEXT NOT NULL,
  level TEXT NOT NULL,
  aql TEXT, -- NULL where the standard has none
  severity TEXT NOT NULL,
  code_letter TEXT NOT NULL,
  sample_size INTEGER NOT NULL CHECK (sample_size > 0),
  accept INTEGER NOT NULL,
  reject INTEGER NOT NULL CHECK (reject > accept),
  unverified INTEGER NOT NULL CHECK (unverified IN (0, 1)), -- nobody had checked its table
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

-- Not a record: the attempts that have no result yet, so that finding them stays quick.
CREATE TABLE open_attempts (
  attempt_id TEXT PRIMARY KEY REFERENCES attempts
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
  PRIMARY KEY (attempt_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE verdicts (
  id TEXT PRIMARY KEY,
  station_id TEXT NOT NULL REFERENCES stations,
  lot_id TEXT NOT NULL REFERENCES lots,
  attempt_id TEXT REFERENCES results, -- the one that decided it
  verdict TEXT NOT NULL CHECK (verdict IN ('accepted', 'rejected', 'open')),
  decided_at TEXT NOT NULL
) STRICT;

CREATE INDEX verdicts_by_lot ON verdicts (lot_id);

CREATE VIEW lot_states AS
SELECT lots.*,
  coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lots.id LIMIT 1))
    AS is_simulated,
  (SELECT verdict FROM verdicts WHERE lot_id = lots.id ORDER BY rowid DESC LIMIT 1) AS verdict,
  (SELECT decided_at FROM verdicts WHERE lot_id = lots.id ORDER BY rowid DESC LIMIT 1)
    AS decided_at
FROM lots;

CREATE TRIGGER attempts_keep_simulated_apart BEFORE INSERT ON attempts
WHEN NEW.simulated <> (SELECT is_simulated FROM lot_states WHERE id = NEW.lot_id)
BEGIN
  SELECT RAISE(ABORT, 'a lot cannot hold both real and simulated units');
END;

-- Records only grow.
CREATE TRIGGER profiles_no_update BEFORE UPDATE ON profiles
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER profiles_no_delete BEFORE DELETE ON profiles
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER lots_no_update BEFORE UPDATE ON lots
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER lots_no_delete BEFORE DELETE ON lots
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER lot_classes_no_update BEFORE UPDATE ON lot_classes
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER lot_classes_no_delete BEFORE DELETE ON lot_classes
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER attempts_no_update BEFORE UPDATE ON attempts
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER attempts_no_delete BEFORE DELETE ON attempts
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER results_no_update BEFORE UPDATE ON results
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER results_no_delete BEFORE DELETE ON results
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER steps_no_update BEFORE UPDATE ON steps
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER steps_no_delete BEFORE DELETE ON steps
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER findings_no_update BEFORE UPDATE ON findings
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER findings_no_delete BEFORE DELETE ON findings
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER verdicts_no_update BEFORE UPDATE ON verdicts
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;
CREATE TRIGGER verdicts_no_delete BEFORE DELETE ON verdicts
BEGIN SELECT RAISE(ABORT, 'records only grow'); END;

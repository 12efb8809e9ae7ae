-- What keeps a large database quick. None of these tables is a record: each follows from them.

CREATE INDEX lot_serials_by_serial ON lot_serials (serial);

-- How many lots each history has. One that is not settled counts as real.
CREATE TABLE sources (
  part TEXT NOT NULL COLLATE NOCASE,
  supplier TEXT NOT NULL COLLATE NOCASE,
  simulated INTEGER NOT NULL,
  lots INTEGER NOT NULL,
  PRIMARY KEY (part, supplier, simulated)
) STRICT, WITHOUT ROWID;

INSERT INTO sources
SELECT part, supplier, coalesce(is_simulated, 0), count(*) FROM lot_states WHERE in_history
GROUP BY 1, 2, 3;

CREATE TRIGGER lots_count_source AFTER INSERT ON lots WHEN NEW.in_history
BEGIN
  INSERT INTO sources VALUES (NEW.part, NEW.supplier, coalesce(NEW.simulated, 0), 1)
  ON CONFLICT DO UPDATE SET lots = lots + 1;
END;

CREATE TRIGGER attempts_settle_source BEFORE INSERT ON attempts
WHEN NEW.simulated AND (SELECT in_history AND is_simulated IS NULL FROM lot_states WHERE id = NEW.lot_id)
BEGIN
  UPDATE sources SET lots = lots - 1
  WHERE (part, supplier, simulated) = (SELECT part, supplier, 0 FROM lots WHERE id = NEW.lot_id);
  INSERT INTO sources SELECT part, supplier, 1, 1 FROM lots WHERE id = NEW.lot_id
  ON CONFLICT DO UPDATE SET lots = sources.lots + 1;
END;

CREATE TABLE instruments (
  role TEXT NOT NULL,
  identity TEXT NOT NULL,
  serial TEXT NOT NULL COLLATE NOCASE,
  PRIMARY KEY (role, identity, serial)
) STRICT, WITHOUT ROWID;

INSERT INTO instruments SELECT DISTINCT role, identity, serial FROM attempt_instruments;

CREATE TRIGGER attempt_instruments_list AFTER INSERT ON attempt_instruments
BEGIN
  INSERT INTO instruments VALUES (NEW.role, NEW.identity, NEW.serial) ON CONFLICT DO NOTHING;
END;

-- Where the replay of a switching history had got to. Only a lot's first verdict can be added to one.
CREATE TABLE standings (
  history TEXT PRIMARY KEY, -- with the class, and the rules that it was replayed under
  last_verdict INTEGER NOT NULL, -- its rowid
  moment INTEGER NOT NULL, -- of its latest entry
  state BLOB NOT NULL,
  digest TEXT NOT NULL
) STRICT;

CREATE TRIGGER verdicts_rewrite_history BEFORE INSERT ON verdicts
WHEN EXISTS (SELECT 1 FROM verdicts WHERE lot_id = NEW.lot_id)
BEGIN DELETE FROM standings; END;

CREATE TRIGGER events_rewrite_history AFTER INSERT ON events WHEN NEW.kind = 'severity'
BEGIN DELETE FROM standings; END;

-- A standing names lots, and these two may rename them.
CREATE TRIGGER lots_rewrite_history BEFORE INSERT ON lots
WHEN EXISTS (SELECT 1 FROM lots WHERE name = NEW.name)
BEGIN DELETE FROM standings; END;

CREATE TRIGGER stations_rewrite_history AFTER INSERT ON stations
BEGIN DELETE FROM standings; END;

-- All that a trend needs of a decided lot, in one piece; db/oqc-store-pack.h has the format. It holds
-- while the lot has that many links.
CREATE TABLE lot_packs (
  lot_id TEXT PRIMARY KEY,
  links INTEGER NOT NULL,
  pack BLOB NOT NULL
) STRICT;

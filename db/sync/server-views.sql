-- The views of docs/database.md, with PostgreSQL's own times and booleans. Rows join only those of
-- the same sender, but for holds and concessions, so no station can speak for another's lot.

CREATE INDEX IF NOT EXISTS profiles_by_id ON oqc.profiles (sender, id);
CREATE UNIQUE INDEX IF NOT EXISTS lots_by_id ON oqc.lots (id);
CREATE INDEX IF NOT EXISTS lots_by_name ON oqc.lots (name);
CREATE INDEX IF NOT EXISTS lot_classes_by_lot ON oqc.lot_classes (lot_id);
CREATE UNIQUE INDEX IF NOT EXISTS attempts_by_id ON oqc.attempts (id);
CREATE UNIQUE INDEX IF NOT EXISTS lab_runs_by_id ON oqc.lab_runs (id);
CREATE UNIQUE INDEX IF NOT EXISTS stations_by_sender ON oqc.stations (sender);
CREATE INDEX IF NOT EXISTS attempts_by_lot ON oqc.attempts (lot_id, sample);
CREATE INDEX IF NOT EXISTS attempts_by_serial ON oqc.attempts (serial) WHERE serial IS NOT NULL;
CREATE INDEX IF NOT EXISTS results_by_attempt ON oqc.results (attempt_id);
CREATE INDEX IF NOT EXISTS verdicts_by_lot ON oqc.verdicts (lot_id);
CREATE INDEX IF NOT EXISTS events_by_lot ON oqc.events (lot_id);
CREATE INDEX IF NOT EXISTS events_by_attempt ON oqc.events (attempt_id) WHERE attempt_id IS NOT NULL;
CREATE INDEX IF NOT EXISTS lab_log_by_run ON oqc.lab_log (run_id, number);

CREATE OR REPLACE VIEW oqc.qa_stations AS
SELECT senders.station_id, name AS station, login, records, sent_at
FROM oqc.senders JOIN oqc.stations ON sender = senders.id;

CREATE OR REPLACE VIEW oqc.standing_holds AS
SELECT hold.id, hold.lot_id FROM oqc.events AS hold JOIN oqc.chain USING (sender, record)
WHERE hold.kind = 'hold' AND NOT EXISTS (SELECT FROM oqc.events AS lift
  WHERE lift.lot_id = hold.lot_id AND lift.kind = 'lift-hold'
    AND CASE WHEN lift.sender = hold.sender THEN lift.record > hold.record
      ELSE (lift.seen::json ->> hold.station_id)::bigint >= link END);

CREATE OR REPLACE VIEW oqc.qa_lots AS
SELECT lot.id AS lot_id, lot.name AS lot, part, supplier, bus, supply, size, standard,
  (SELECT min(name) FROM oqc.lots WHERE id = lot.resubmits) AS resubmits,
  coalesce(latest.verdict, 'open') AS verdict,
  coalesce(
    (SELECT min('on-hold') FROM oqc.standing_holds WHERE lot_id = lot.id),
    CASE WHEN lot.resubmits IS NOT NULL THEN (WITH RECURSIVE line (former) AS (SELECT lot.resubmits
      UNION SELECT older.resubmits FROM line JOIN oqc.lots AS older ON older.id = former)
      SELECT min('on-hold') FROM line JOIN oqc.standing_holds ON lot_id = former) END,
    (SELECT min('resubmitted') FROM oqc.events
      WHERE lot_id = lot.id AND kind = 'resubmit' AND sender = lot.sender),
    (SELECT min('concession') FROM oqc.events AS given
      WHERE lot_id = lot.id AND kind = 'concession' AND (sender = lot.sender OR NOT EXISTS (
        SELECT FROM oqc.events AS void JOIN oqc.chain USING (sender, record)
        WHERE void.lot_id = lot.id AND void.kind = 'void' AND sender = lot.sender
          AND coalesce((given.seen::json ->> void.station_id)::bigint, 0) < link))),
    CASE latest.verdict WHEN 'accepted' THEN 'released' WHEN 'rejected' THEN 'withheld'
      ELSE 'pending' END) AS disposition,
  coalesce(simulated, (SELECT simulated FROM oqc.attempts
    WHERE lot_id = lot.id AND sender = lot.sender LIMIT 1), 0) = 1 AS simulated,
  operator, stations.name AS station, opened_at::timestamptz,
  CASE WHEN latest.verdict <> 'open' THEN decided_at::timestamptz END AS decided_at, lot.sender
FROM oqc.lots AS lot JOIN oqc.stations USING (sender)
  LEFT JOIN LATERAL (SELECT verdict, decided_at FROM oqc.verdicts
    WHERE lot_id = lot.id AND sender = lot.sender ORDER BY record DESC LIMIT 1) AS latest ON true;

CREATE OR REPLACE VIEW oqc.qa_units AS
SELECT try.id AS try_id, try.lot_id, lots.name AS lot, profiles.part, lots.supplier, try.bus,
  try.supply, try.sample, try.try, try.serial, outcome, reason,
  EXISTS (SELECT FROM oqc.events WHERE attempt_id = try.id AND sender = try.sender) AS voided,
  try.lot_id IS NOT NULL AND outcome IN ('pass', 'fail')
    AND NOT EXISTS (SELECT FROM oqc.events WHERE attempt_id = try.id AND sender = try.sender)
    AND (try.try = 1 OR NOT EXISTS (SELECT FROM oqc.attempts AS earlier
      JOIN oqc.results AS its ON its.attempt_id = earlier.id AND its.sender = earlier.sender
      WHERE earlier.lot_id = try.lot_id AND earlier.sender = try.sender
        AND earlier.sample = try.sample AND earlier.try < try.try AND its.outcome IN ('pass', 'fail')
        AND NOT EXISTS (SELECT FROM oqc.events
          WHERE attempt_id = earlier.id AND sender = earlier.sender))) AS counts,
  try.simulated = 1 AS simulated, try.operator, stations.name AS station, fixture,
  started_at::timestamptz, finished_at::timestamptz, results.sender, results.record
FROM oqc.attempts AS try
  JOIN oqc.results ON results.attempt_id = try.id AND results.sender = try.sender
  JOIN oqc.profiles ON profiles.id = try.profile_id AND profiles.sender = try.sender
  JOIN oqc.stations ON stations.sender = try.sender
  LEFT JOIN oqc.lots ON lots.id = try.lot_id AND lots.sender = try.sender
WHERE try.lot_id IS NULL OR lots.id IS NOT NULL;

CREATE OR REPLACE VIEW oqc.qa_readings AS
SELECT try_id, lot_id, lot, part, supplier, bus, supply, sample, try, serial, counts, simulated,
  station, finished_at, name AS step, title, status, value, unit, min, max, uncertainty, instrument
FROM oqc.qa_units JOIN oqc.steps USING (sender, record) WHERE unit IS NOT NULL;

CREATE OR REPLACE VIEW oqc.qa_defects AS
SELECT try_id, lot_id, lot, part, supplier, sample, try, serial, counts, simulated, station,
  finished_at, step, defect, title, class, detail, x, y, note
FROM oqc.qa_units JOIN oqc.findings USING (sender, record) WHERE class IS NOT NULL;

CREATE OR REPLACE VIEW oqc.qa_lot_classes AS
SELECT lot.lot_id, lot.lot, part, supplier, simulated, class, level, aql, severity, why,
  code_letter, sample_size, accept, reject,
  (SELECT count(*) FROM oqc.qa_units AS unit
    WHERE unit.lot_id = lot.lot_id AND counts AND sample <= sample_size) AS inspected,
  (SELECT count(DISTINCT sample) FROM oqc.qa_defects AS found WHERE found.lot_id = lot.lot_id
    AND counts AND sample <= sample_size AND found.class = lot_classes.class) AS defectives
FROM oqc.qa_lots AS lot JOIN oqc.lot_classes USING (lot_id, sender);

CREATE OR REPLACE VIEW oqc.qa_audit AS
SELECT happened_at::timestamptz, kind, person, signed_in = 1 AS signed_in, reason, subject, value,
  lot_id, lots.name AS lot, attempt_id AS try_id, coalesce(events.part, lots.part) AS part,
  coalesce(events.supplier, lots.supplier) AS supplier, stations.name AS station
FROM oqc.events JOIN oqc.stations USING (sender) LEFT JOIN oqc.lots ON lots.id = lot_id;

CREATE OR REPLACE VIEW oqc.qa_lab_runs AS
SELECT run.id AS run_id, run.name AS run, part, bus, supply, test, title, planned_s,
  (SELECT exposure_s FROM oqc.lab_log WHERE run_id = run.id AND sender = run.sender
    ORDER BY number DESC LIMIT 1) AS exposure_s,
  verdict, reason, simulated = 1 AS simulated, operator, stations.name AS station,
  started_at::timestamptz, decided_at::timestamptz, run.sender, run.record
FROM oqc.lab_runs AS run JOIN oqc.stations USING (sender)
  JOIN oqc.profiles ON profiles.id = profile_id AND profiles.sender = run.sender
  LEFT JOIN oqc.lab_verdicts ON run_id = run.id AND lab_verdicts.sender = run.sender;

CREATE OR REPLACE VIEW oqc.qa_lab_readouts AS
SELECT run_id, run, part, test, simulated, sample,
  (SELECT serial FROM oqc.lab_samples WHERE sender = qa_lab_runs.sender
    AND record = qa_lab_runs.record AND position = sample - 1),
  kind, number, taken_at::timestamptz, lab_readouts.exposure_s, temperature_c, humidity_rh, outcome,
  lab_readouts.reason, current_a, luminance
FROM oqc.lab_readouts JOIN oqc.qa_lab_runs USING (run_id, sender);

CREATE OR REPLACE VIEW oqc.qa_lab_values AS
SELECT run_id, run, part, simulated, number, recorded_at::timestamptz, name, value, unit
FROM oqc.lab_values JOIN oqc.qa_lab_runs USING (run_id, sender);

CREATE OR REPLACE VIEW oqc.qa_clashes AS
WITH labels AS (
  SELECT sender, name AS station, replace(name, '@', '-') || CASE
    WHEN count(*) OVER (PARTITION BY lower(name COLLATE "C")) > 1 THEN '-' || right(id, 6)
    ELSE '' END AS label
  FROM oqc.stations),
named AS (
  SELECT *, count(*) OVER (PARTITION BY kind, lower(name COLLATE "C")) AS namesakes
  FROM (SELECT 'lot' AS kind, name, id, sender FROM oqc.lots
    UNION ALL SELECT 'run', name, id, sender FROM oqc.lab_runs) AS everything)
SELECT kind, name, name || '@' || label AS title, id, station
FROM named JOIN labels USING (sender) WHERE namesakes > 1;

-- Many stations: a database also holds other stations' records and their links. docs/sync.md gives
-- the method.

-- A link's moment orders it among those of all stations. It is the time in microseconds since 1970,
-- but later than that of every link that its station had, so no clock can put an effect before its
-- cause. The links of one transaction share theirs.
ALTER TABLE chain ADD COLUMN moment INTEGER NOT NULL DEFAULT 0;
-- The digest of the link before, where a link came from the server without that one.
ALTER TABLE chain ADD COLUMN previous TEXT;

DROP TRIGGER IF EXISTS chain_no_update;
UPDATE chain SET moment = timed.moment FROM (
  SELECT rowid AS place, link + max(-link + coalesce(1000 * CAST(round(86400000 * (julianday(CASE kind
    WHEN 'lot' THEN (SELECT opened_at FROM lots WHERE id = record_id)
    WHEN 'attempt' THEN (SELECT started_at FROM attempts WHERE id = record_id)
    WHEN 'result' THEN (SELECT finished_at FROM results WHERE attempt_id = record_id)
    WHEN 'verdict' THEN (SELECT decided_at FROM verdicts WHERE id = record_id)
    WHEN 'event' THEN (SELECT happened_at FROM events WHERE id = record_id)
    WHEN 'lab-log' THEN (SELECT logged_at FROM lab_log WHERE id = record_id)
    WHEN 'lab-value' THEN (SELECT recorded_at FROM lab_values WHERE id = record_id)
    END) - 2440587.5)) AS INTEGER), 0)) OVER (PARTITION BY station_id ORDER BY link) AS moment
  FROM chain) AS timed
WHERE chain.rowid = timed.place;

DROP INDEX chain_by_lot;
CREATE INDEX chain_by_lot ON chain (lot_id, moment, link) WHERE lot_id IS NOT NULL;

-- For a severity, a concession or a lifted hold: the latest link of each other station that its own
-- had, as JSON.
ALTER TABLE events ADD COLUMN seen TEXT CHECK (seen IS NULL OR json_valid(seen));

ALTER TABLE this_station ADD COLUMN moment INTEGER NOT NULL DEFAULT 0; -- the latest of any link
ALTER TABLE this_station ADD COLUMN service TEXT; -- libpq's name for its server; NULL if it has none
ALTER TABLE this_station ADD COLUMN synced_at TEXT;
ALTER TABLE this_station ADD COLUMN listed INTEGER NOT NULL DEFAULT 0; -- links put in the outbox
-- It is a backup of a station that syncs, so the server may have later links under its id.
ALTER TABLE this_station ADD COLUMN is_backup INTEGER NOT NULL DEFAULT 0;
UPDATE this_station SET moment = (SELECT coalesce(max(moment), 0) FROM chain);

-- Not a record: how many of each station's records on the server are known here, and their digest.
CREATE TABLE senders (
  station_id TEXT PRIMARY KEY,
  records INTEGER NOT NULL,
  trail TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- Not a record: a station's decision about a lot that is not here was passed over at this place.
CREATE TABLE awaited (
  station_id TEXT NOT NULL,
  lot_id TEXT NOT NULL,
  records INTEGER NOT NULL,
  trail TEXT NOT NULL,
  PRIMARY KEY (station_id, lot_id)
) STRICT, WITHOUT ROWID;

-- Not a record: this station's links that the server does not have.
CREATE TABLE outbox (
  link INTEGER PRIMARY KEY,
  state TEXT NOT NULL CHECK (state IN ('ready', 'simulated', 'unsettled', 'altered'))
) STRICT;

CREATE INDEX outbox_by_state ON outbox (state);

-- What this station may share. Accounts are not among it.
CREATE VIEW own_links AS
SELECT link, lot_id, record_id, CASE coalesce(
    (SELECT coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lots.id), 'unsettled')
      FROM lots WHERE id = chain.lot_id),
    (SELECT simulated FROM lab_runs WHERE id = chain.lot_id),
    (SELECT simulated FROM attempts WHERE id = record_id),
    (SELECT coalesce(simulated, kind = 'calibration' AND subject LIKE 'VIRTUAL%') FROM events
      WHERE id = record_id))
  WHEN 'unsettled' THEN 'unsettled' WHEN 1 THEN 'simulated' ELSE 'ready' END AS state
FROM chain WHERE station_id = (SELECT id FROM this_station) AND kind <> 'person';

-- A name that several stations have used goes by NAME@STATION.
CREATE VIEW station_labels AS
SELECT id, replace(name, '@', '-') AS plain, replace(name, '@', '-') || iif(EXISTS (SELECT 1
  FROM stations AS other WHERE other.name = stations.name COLLATE NOCASE AND other.id <> stations.id),
  '-' || substr(id, -6), '') AS label
FROM stations;

CREATE VIEW lot_titles AS
SELECT id, station_id, name, name || coalesce((SELECT '@' || label FROM station_labels
  WHERE id = lots.station_id AND EXISTS (SELECT 1 FROM lots AS other
    WHERE other.name = lots.name AND other.id <> lots.id)), '') AS title
FROM lots;

CREATE VIEW run_titles AS
SELECT id, station_id, name, name || coalesce((SELECT '@' || label FROM station_labels
  WHERE id = lab_runs.station_id AND EXISTS (SELECT 1 FROM lab_runs AS other
    WHERE other.name = lab_runs.name AND other.id <> lab_runs.id)), '') AS title
FROM lab_runs;

CREATE VIEW qa_clashes AS
SELECT 'lot' AS kind, named.name, title, named.id, stations.name AS station
FROM lots AS named JOIN lot_titles USING (id) JOIN stations ON stations.id = named.station_id
WHERE named.name IN (SELECT name FROM lots GROUP BY name HAVING count(*) > 1)
UNION ALL SELECT 'run', named.name, title, named.id, stations.name
FROM run_titles AS named JOIN stations ON stations.id = station_id WHERE title <> named.name;

-- Nobody lifts a hold that they had not seen.
CREATE VIEW standing_holds AS
SELECT id, lot_id FROM events AS hold
WHERE kind = 'hold' AND NOT EXISTS (SELECT 1 FROM events AS lift
  WHERE lift.lot_id = hold.lot_id AND lift.kind = 'lift-hold'
    AND iif(lift.station_id = hold.station_id, lift.rowid > hold.rowid,
      json_extract(lift.seen, '$."' || hold.station_id || '"')
        >= (SELECT link FROM chain WHERE record_id = hold.id)));

-- Nor does anybody concede results that have been voided since, at a station that was apart.
CREATE VIEW standing_concessions AS
SELECT id, lot_id FROM events AS given
WHERE kind = 'concession' AND NOT EXISTS (SELECT 1 FROM events AS void
  WHERE void.lot_id = given.lot_id AND void.kind = 'void' AND void.station_id <> given.station_id
    AND coalesce(json_extract(given.seen, '$."' || void.station_id || '"'), 0)
      < (SELECT link FROM chain WHERE record_id = void.id));

DROP VIEW lot_states;
CREATE VIEW lot_states AS
SELECT lots.*,
  (SELECT title FROM lot_titles WHERE id = lots.id) AS title,
  coalesce(simulated, (SELECT simulated FROM attempts WHERE lot_id = lots.id LIMIT 1))
    AS is_simulated,
  latest.id AS verdict_id,
  coalesce(latest.verdict, 'open') AS verdict,
  iif(latest.verdict <> 'open', latest.decided_at, NULL) AS decided_at,
  coalesce(
    (SELECT 'on-hold' FROM standing_holds WHERE lot_id = lots.id),
    -- A hold that crossed a resubmission follows the units.
    iif(lots.resubmits IS NULL, NULL, (WITH RECURSIVE line (former) AS (SELECT lots.resubmits
      UNION SELECT older.resubmits FROM line JOIN lots AS older ON older.id = former)
      SELECT 'on-hold' FROM line CROSS JOIN standing_holds ON lot_id = former)),
    (SELECT 'resubmitted' FROM events WHERE lot_id = lots.id AND kind = 'resubmit'),
    (SELECT 'concession' FROM standing_concessions WHERE lot_id = lots.id),
    CASE latest.verdict WHEN 'accepted' THEN 'released' WHEN 'rejected' THEN 'withheld'
      ELSE 'pending' END) AS disposition
FROM lots LEFT JOIN verdicts AS latest
  ON latest.rowid = (SELECT max(rowid) FROM verdicts WHERE lot_id = lots.id);

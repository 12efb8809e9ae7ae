-- A station reads everything, and writes only through add_records().

-- `batch` has an array of rows for each table. They all belong to records that this call adds, so
-- none that is stored can gain a row. A sender's records are numbered without gaps, under its lock.
CREATE OR REPLACE FUNCTION oqc.add_records(station text, first bigint, batch json) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  me oqc.senders;
  last bigint := first + json_array_length(batch -> 'chain') - 1;
  part record;
  owner text;
  has_strays boolean;
  latest bigint;
BEGIN
  INSERT INTO oqc.senders (station_id, login) SELECT station, session_user
    WHERE NOT EXISTS (SELECT FROM oqc.senders WHERE station_id = station);
  SELECT * INTO STRICT me FROM oqc.senders WHERE station_id = station FOR UPDATE;
  IF me.login <> session_user THEN
    RAISE insufficient_privilege USING MESSAGE = 'this database has synced under another login',
      HINT = 'use that one; a new station starts with a new database, not with a copy';
  END IF;
  IF first IS DISTINCT FROM me.records + 1 OR (last >= first) IS NOT TRUE THEN
    RAISE 'these records do not follow those that it has' USING HINT = 'sync again';
  END IF;

  FOR part IN SELECT * FROM json_each(batch) LOOP
    IF part.key NOT IN (SELECT name FROM oqc.record_tables) THEN
      RAISE insufficient_privilege USING MESSAGE = format('%s is no table of records', part.key);
    END IF;
    SELECT coalesce(min(attname), CASE part.key WHEN 'stations' THEN 'id' ELSE '$5' END) INTO owner
      FROM pg_attribute
      WHERE attrelid = format('oqc.%I', part.key)::regclass AND attname = 'station_id';
    EXECUTE format('WITH added AS (INSERT INTO oqc.%1$I SELECT * FROM json_populate_recordset('
        'json_populate_record(NULL::oqc.%1$I, json_build_object(''sender'', $2)), $1) RETURNING *)'
        ' SELECT bool_or(sender <> $2 OR record NOT BETWEEN $3 AND $4'
        '  OR %2$s IS DISTINCT FROM $5) FROM added', part.key, owner)
      INTO has_strays USING part.value, me.id, first, last, station;
    IF has_strays THEN
      RAISE insufficient_privilege USING MESSAGE = 'a station can only add new rows of its own';
    END IF;
  END LOOP;

  -- A moment far ahead would put every station's later records out of their order in time.
  SELECT max(moment) INTO latest FROM oqc.chain WHERE sender = me.id AND record >= first;
  IF (latest <= 3600e6 + greatest(extract(epoch FROM now()) * 1e6,
      (SELECT max(moment) FROM oqc.senders))) IS NOT TRUE THEN
    RAISE 'these records lie in its future' USING HINT = 'set the server''s clock';
  END IF;

  UPDATE oqc.senders SET records = last, sent_at = now(), moment = greatest(moment, latest),
    trail = (SELECT trail FROM oqc.chain WHERE sender = me.id AND record = last)
  WHERE id = me.id;
END $$;

DO $$
DECLARE name text;
BEGIN
  FOREACH name IN ARRAY ARRAY['oqc_reader', 'oqc_station'] LOOP
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = name) THEN
      EXECUTE format('CREATE ROLE %I NOLOGIN', name);
    END IF;
  END LOOP;
END $$;

REVOKE ALL ON ALL TABLES IN SCHEMA oqc FROM PUBLIC, oqc_reader, oqc_station;
REVOKE ALL ON FUNCTION oqc.add_records FROM PUBLIC;
GRANT USAGE ON SCHEMA oqc TO oqc_reader, oqc_station;
GRANT SELECT ON ALL TABLES IN SCHEMA oqc TO oqc_reader, oqc_station;
GRANT EXECUTE ON FUNCTION oqc.add_records TO oqc_station;

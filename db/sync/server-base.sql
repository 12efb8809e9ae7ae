-- The server's own tables. After them come those of the records, as a station has them, each with
-- two more columns: `sender`, the station that sent the row, and `record`, which of its records it is.

DO $$ BEGIN
  IF current_setting('server_encoding') <> 'UTF8' THEN
    RAISE 'the database is not in UTF-8' USING HINT = 'make one with createdb -E UTF8 -T template0';
  END IF;
END $$;

CREATE SCHEMA IF NOT EXISTS oqc;

DO $$ BEGIN
  IF to_regtype('oqc.time') IS NULL THEN
    CREATE DOMAIN oqc.time AS text CHECK (VALUE::timestamptz > '-infinity');
    CREATE DOMAIN oqc.links AS text
      CHECK (VALUE ~ '^\{"[\w-]+":\d{1,18}(,"[\w-]+":\d{1,18})*\}$');
  END IF;
END $$;

CREATE TABLE IF NOT EXISTS oqc.version (version integer PRIMARY KEY);
CREATE TABLE IF NOT EXISTS oqc.record_tables (name text PRIMARY KEY);

CREATE TABLE IF NOT EXISTS oqc.senders (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  station_id text COLLATE "C" NOT NULL UNIQUE,
  login text NOT NULL, -- the only one that may add to it
  records bigint NOT NULL DEFAULT 0,
  trail text NOT NULL DEFAULT '',
  sent_at timestamptz,
  moment bigint NOT NULL DEFAULT 0 -- its latest
);

CREATE TABLE IF NOT EXISTS oqc.chain (
  sender integer,
  record bigint,
  trail text NOT NULL,
  link bigint NOT NULL,
  PRIMARY KEY (sender, record),
  UNIQUE (sender, link)
);

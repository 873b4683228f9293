-- The server needs wal_level=logical.
CREATE TABLE sold (
  id integer PRIMARY KEY,
  area numeric(6, 2),
  rooms numeric,
  town text,
  price numeric(10, 2)
);

CREATE TABLE listed (
  id integer PRIMARY KEY,
  area numeric(6, 2),
  rooms numeric,
  town text
);

-- The files that were last given for a new day, by kind: orders, fleet, customers, map. A map's bytes are its path.
CREATE TABLE supplies (kind TEXT PRIMARY KEY, name TEXT NOT NULL, bytes BLOB NOT NULL) STRICT;

CREATE TABLE days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    created TEXT NOT NULL DEFAULT (date('now', 'localtime')),
    -- The path of its map; '' for a routing server, whose address may hold a password; NULL without roads.
    roads TEXT,
    -- In minutes since midnight, if it is driven by simulated trucks.
    clock REAL,
    -- The number of the version that is shown. Later ones can be redone.
    head INTEGER NOT NULL DEFAULT 0,
    -- It rises with every change, undo and redo.
    revision INTEGER NOT NULL DEFAULT 0
) STRICT;

-- A day's JSON, which versions share until an order or a truck is edited. `notes` is a JSON list of its warnings.
CREATE TABLE documents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    name TEXT NOT NULL,
    date TEXT,
    json TEXT NOT NULL,
    notes TEXT NOT NULL
) STRICT;

-- `plan` is a plan's JSON, and `now` its time if it is a re-plan. `calls` is a JSON list, and `result` the JSON of a closed day.
CREATE TABLE versions (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    number INTEGER NOT NULL,
    label TEXT NOT NULL,
    document INTEGER NOT NULL REFERENCES documents,
    plan TEXT NOT NULL,
    now REAL,
    calls TEXT NOT NULL,
    result TEXT,
    PRIMARY KEY (day, number)
) STRICT;

-- What no undo takes back, by kind: a truck's last status, its logger's file, and what was printed for it and sent to it,
-- each under the truck's id; and whether a phone call has been made.
CREATE TABLE records (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (day, kind, key)
) STRICT;

-- The record of a class. Its version is SQLite's user_version.
-- `assignment` is a name from course.toml, or '' in a course that has no [assignments].

-- Facts.

CREATE TABLE course (setting TEXT PRIMARY KEY, value TEXT NOT NULL);

-- Everyone who was ever enrolled. `details` is JSON, and has every id that they have had.
CREATE TABLE students (key INTEGER PRIMARY KEY, details TEXT NOT NULL);

CREATE TABLE downloads (
    assignment TEXT NOT NULL,
    number INTEGER NOT NULL,
    name TEXT NOT NULL,
    route TEXT NOT NULL,
    layout TEXT NOT NULL,
    is_withdrawn INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (assignment, number)
);

-- One attempt as one download had it. A row is never changed.
CREATE TABLE arrivals (
    number INTEGER PRIMARY KEY,
    assignment TEXT NOT NULL,
    download INTEGER NOT NULL,
    details TEXT NOT NULL
);
CREATE INDEX arrivals_by_download ON arrivals (assignment, download);

-- Whose each arrival is, apart from [matches]. `role` is a value of facts.Role.
CREATE TABLE owners (
    arrival INTEGER NOT NULL,
    student INTEGER NOT NULL,
    role TEXT NOT NULL,
    PRIMARY KEY (arrival, student)
);

-- A set of files, as JSON that gives each path's hash; and the bytes for each hash.
CREATE TABLE file_sets (digest TEXT PRIMARY KEY, listing TEXT NOT NULL);
CREATE TABLE files (sha256 TEXT PRIMARY KEY, content BLOB NOT NULL);

-- The files that a manual mark was given to, and what its item was worth then.
CREATE TABLE marked_work (
    assignment TEXT NOT NULL,
    student INTEGER NOT NULL,
    mark TEXT NOT NULL,
    files TEXT NOT NULL,
    worth REAL NOT NULL,
    PRIMARY KEY (assignment, student, mark)
);

CREATE TABLE mail (
    assignment TEXT NOT NULL,
    student INTEGER NOT NULL,
    feedback TEXT NOT NULL,
    state TEXT NOT NULL
);
CREATE INDEX mail_by_student ON mail (assignment, student);

-- What the last finished run worked out from the facts. `export` and `return` read this.

CREATE TABLE grades (
    assignment TEXT NOT NULL,
    student INTEGER NOT NULL,
    details TEXT NOT NULL,
    PRIMARY KEY (assignment, student)
);

-- The result before manual marks and adjustments, the result after them, and the report's page.
-- Each is compressed with zlib.
CREATE TABLE reports (
    assignment TEXT NOT NULL,
    student INTEGER NOT NULL,
    raw_result BLOB NOT NULL,
    result BLOB NOT NULL,
    page BLOB NOT NULL,
    PRIMARY KEY (assignment, student)
);

CREATE TABLE slip_days (
    assignment TEXT NOT NULL,
    student INTEGER NOT NULL,
    days INTEGER NOT NULL,
    PRIMARY KEY (assignment, student)
);

-- The files under grades/, so that a run writes only those that have changed.
CREATE TABLE views (
    path TEXT PRIMARY KEY,
    inputs TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    stamp TEXT NOT NULL
);

-- Changes to those files that are committed, but may not have been carried out yet.
CREATE TABLE pending_views (path TEXT PRIMARY KEY, draft TEXT NOT NULL, keep_as TEXT NOT NULL);

"""The records' tables, as the steps that lead from an empty file to today's. A step is never changed."""

_FIRST = """
CREATE TABLE trainees (id INTEGER PRIMARY KEY, name TEXT NOT NULL, code TEXT NOT NULL UNIQUE);
CREATE TABLE browsers (mark TEXT PRIMARY KEY, trainee INTEGER NOT NULL REFERENCES trainees);
CREATE TABLE exercises (
    digest TEXT PRIMARY KEY, kind TEXT NOT NULL, title TEXT NOT NULL, lesson TEXT NOT NULL,
    archive BLOB NOT NULL, set_as TEXT, set_at TEXT
);
CREATE TABLE attempts (
    id INTEGER PRIMARY KEY, trainee INTEGER NOT NULL REFERENCES trainees,
    exercise TEXT NOT NULL REFERENCES exercises, seed TEXT NOT NULL, engine TEXT NOT NULL, par TEXT NOT NULL,
    is_exam INTEGER NOT NULL, is_running INTEGER NOT NULL, started_at TEXT NOT NULL, ended_at TEXT,
    score REAL, is_solved INTEGER, cost REAL, par_cost REAL
);
CREATE TABLE events (
    attempt INTEGER NOT NULL REFERENCES attempts, number INTEGER NOT NULL, made_at TEXT NOT NULL,
    kind TEXT NOT NULL, choice TEXT NOT NULL, waited_s REAL NOT NULL, reached_s REAL NOT NULL,
    PRIMARY KEY (attempt, number)
);
CREATE TABLE replays (attempt INTEGER PRIMARY KEY REFERENCES attempts, data BLOB NOT NULL);
CREATE INDEX attempts_by_trainee ON attempts (trainee);
"""

# An exercise may be set more than once, and an exam has rules. An exam of schema 1 had none, and stays open.
_SECOND = """
CREATE TABLE assignments (
    id INTEGER PRIMARY KEY, exercise TEXT NOT NULL REFERENCES exercises, set_as TEXT NOT NULL,
    set_at TEXT NOT NULL, state TEXT NOT NULL, sittings INTEGER, limit_min REAL,
    is_running INTEGER NOT NULL DEFAULT 0, varied_difficulty INTEGER
);
INSERT INTO assignments (exercise, set_as, set_at, state)
    SELECT digest, set_as, set_at, 'open' FROM exercises WHERE set_as NOTNULL ORDER BY set_at;
ALTER TABLE trainees ADD COLUMN is_listed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE attempts ADD COLUMN exam INTEGER REFERENCES assignments;
ALTER TABLE attempts ADD COLUMN deadline_at TEXT;
ALTER TABLE attempts ADD COLUMN ended_by TEXT;
UPDATE attempts SET exam = (
    SELECT id FROM assignments WHERE assignments.exercise = attempts.exercise AND set_as = 'exam'
) WHERE is_exam;
CREATE TABLE failures (
    id INTEGER PRIMARY KEY, attempt INTEGER NOT NULL REFERENCES attempts, what TEXT NOT NULL
);
"""

STEPS = (_FIRST, _SECOND)  # the first n of them make schema n

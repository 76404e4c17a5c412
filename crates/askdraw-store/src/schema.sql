CREATE TABLE run (
    id       INTEGER PRIMARY KEY CHECK (id = 1),
    settings TEXT NOT NULL -- JSON
);

CREATE TABLE models (
    id          INTEGER PRIMARY KEY,
    name        TEXT NOT NULL,
    is_baseline INTEGER NOT NULL,
    settings    TEXT NOT NULL, -- JSON
    UNIQUE (name, settings)
);

CREATE TABLE instances (
    id       INTEGER PRIMARY KEY,
    key      TEXT NOT NULL UNIQUE, -- digest of task, graph, part and body
    graph    TEXT NOT NULL,
    part     INTEGER NOT NULL,
    nodes    INTEGER NOT NULL,
    edges    INTEGER NOT NULL,
    split    TEXT,
    body     TEXT NOT NULL, -- JSON
    constant TEXT NOT NULL, -- JSON: the constant baseline's reply, and whether it is correct
    random   TEXT NOT NULL  -- JSON: the same for the random baseline
);

CREATE TABLE questions (
    id            INTEGER PRIMARY KEY,
    instance      INTEGER NOT NULL REFERENCES instances,
    model         INTEGER NOT NULL REFERENCES models,
    task          TEXT NOT NULL,
    strategy      TEXT NOT NULL,
    encoding      TEXT NOT NULL,
    variant       TEXT NOT NULL,
    repeat        INTEGER NOT NULL,
    is_current    INTEGER NOT NULL, -- 0 once the run no longer asks it
    failure       TEXT,
    prompt_digest TEXT NOT NULL,
    prompt        TEXT NOT NULL,
    UNIQUE (instance, model, strategy, encoding, variant, repeat, prompt_digest)
);

CREATE TABLE replies (
    question          INTEGER NOT NULL REFERENCES questions,
    conversation      TEXT NOT NULL, -- digest of the turns before it; empty for the first
    turn              INTEGER,       -- from 0; null once the conversation takes another way
    kind              TEXT NOT NULL, -- JSON
    follow_up         TEXT,
    finish_reason     TEXT,
    served_model      TEXT,
    prompt_tokens     INTEGER,
    completion_tokens INTEGER,
    latency_ms        INTEGER,
    notes             TEXT NOT NULL, -- JSON
    verdict           TEXT NOT NULL, -- JSON
    reply             TEXT NOT NULL,
    reasoning         TEXT,
    PRIMARY KEY (question, conversation)
);

-- Stored format 1, as release 1.0 writes it. Every later release must open it: never change this file.
-- One job is done, and a daemon has died in the middle of the other. Results are cut short, and one is in parts.
-- Their Zstandard frames have one raw block, so that the text can be read here.
PRAGMA page_size = 16384;
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA journal_mode = WAL;
PRAGMA application_id = 1162625363;
PRAGMA user_version = 1;
CREATE TABLE elastica_jobs (
    id TEXT NOT NULL PRIMARY KEY, idempotency_key TEXT UNIQUE, digest TEXT,
    total BIGINT NOT NULL, done BIGINT NOT NULL DEFAULT 0, failed BIGINT NOT NULL DEFAULT 0,
    bytes BIGINT NOT NULL, created_ms BIGINT NOT NULL, expires_ms BIGINT, defaults BLOB NOT NULL,
    CHECK (failed <= done AND done <= total));
CREATE INDEX elastica_jobs_by_time ON elastica_jobs (expires_ms, created_ms);
CREATE TABLE elastica_chunks (
    job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE,
    first_index BIGINT NOT NULL, next_index BIGINT NOT NULL, end_index BIGINT NOT NULL,
    owner TEXT, lease_ms BIGINT NOT NULL DEFAULT 0, items BLOB NOT NULL,
    PRIMARY KEY (job, first_index), CHECK (first_index <= next_index AND next_index < end_index));
CREATE TABLE elastica_results (
    job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE,
    first_index BIGINT NOT NULL, part BIGINT NOT NULL, end_index BIGINT NOT NULL, lines BLOB NOT NULL,
    PRIMARY KEY (job, first_index, part), CHECK (first_index < end_index));

INSERT INTO elastica_jobs VALUES ('11111111111111111111111111111111', 'first',
    '52a5dceff27e26ea401600fb1f612135ccbfba0dbba536cfd5f59a4fba299cf3',
    2, 2, 1, 400, 1700000000000, 32500000000000, CAST('{}' AS BLOB));
INSERT INTO elastica_results VALUES ('11111111111111111111111111111111', 0, 0, 2,
    CAST(x'28b52ffd2050810200' || '{"index":0,"id":"a","paths":[]}' || x'0a' ||
    '{"index":1,"id":"b","error":{"code":"invalid"}}' || x'0a' AS BLOB));

INSERT INTO elastica_jobs VALUES ('22222222222222222222222222222222', NULL, NULL,
    3, 1, 1, 400, 1700000000000, NULL, CAST('{"samples":2}' AS BLOB));
INSERT INTO elastica_results VALUES ('22222222222222222222222222222222', 0, 0, 1,
    CAST(x'28b52ffd200d690000' || '{"index":0,"i' AS BLOB));
INSERT INTO elastica_results VALUES ('22222222222222222222222222222222', 0, 1, 1,
    CAST(x'28b52ffd2023190100' || 'd":"c","error":{"code":"invalid"}}' || x'0a' AS BLOB));
INSERT INTO elastica_chunks VALUES ('22222222222222222222222222222222', 0, 1, 3,
    'dddddddddddddddddddddddddddddddd', 1700000005000,
    CAST(x'0a000000' || '{"id":"c"}' ||
    x'3b000000' || '{"id":"d","curve":{"type":"bezier","points":[[0,0],[1,0]]}}' ||
    x'0e000080' || '{"id":"e","cur' AS BLOB));

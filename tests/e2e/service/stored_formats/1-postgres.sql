-- Stored format 1, as release 1.0 writes it. Every later release must open it: never change this file.
-- One job is done, and a daemon has died in the middle of the other. Results are cut short, and one is in parts.
-- Their Zstandard frames have one raw block, so that the text can be read here.
CREATE TABLE elastica_jobs (
    id TEXT NOT NULL PRIMARY KEY, idempotency_key TEXT UNIQUE, digest TEXT,
    total BIGINT NOT NULL, done BIGINT NOT NULL DEFAULT 0, failed BIGINT NOT NULL DEFAULT 0,
    bytes BIGINT NOT NULL, created_ms BIGINT NOT NULL, expires_ms BIGINT, defaults BYTEA NOT NULL,
    CHECK (failed <= done AND done <= total));
CREATE INDEX elastica_jobs_by_time ON elastica_jobs (expires_ms, created_ms);
CREATE TABLE elastica_chunks (
    job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE,
    first_index BIGINT NOT NULL, next_index BIGINT NOT NULL, end_index BIGINT NOT NULL,
    owner TEXT, lease_ms BIGINT NOT NULL DEFAULT 0, items BYTEA NOT NULL,
    PRIMARY KEY (job, first_index), CHECK (first_index <= next_index AND next_index < end_index));
CREATE TABLE elastica_results (
    job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE,
    first_index BIGINT NOT NULL, part BIGINT NOT NULL, end_index BIGINT NOT NULL, lines BYTEA NOT NULL,
    PRIMARY KEY (job, first_index, part), CHECK (first_index < end_index));
ALTER TABLE elastica_chunks ALTER items SET STORAGE EXTERNAL;
ALTER TABLE elastica_results ALTER lines SET STORAGE EXTERNAL;
CREATE FUNCTION elastica_now_ms() RETURNS BIGINT LANGUAGE sql STABLE AS
    'SELECT CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)';
CREATE TABLE elastica_schema (version BIGINT NOT NULL);
INSERT INTO elastica_schema VALUES (1);

INSERT INTO elastica_jobs VALUES ('11111111111111111111111111111111', 'first',
    '52a5dceff27e26ea401600fb1f612135ccbfba0dbba536cfd5f59a4fba299cf3',
    2, 2, 1, 400, 1700000000000, 32500000000000, BYTEA '{}');
INSERT INTO elastica_results VALUES ('11111111111111111111111111111111', 0, 0, 2,
    BYTEA '\x28b52ffd2050810200' || BYTEA '{"index":0,"id":"a","paths":[]}' || BYTEA '\x0a' ||
    BYTEA '{"index":1,"id":"b","error":{"code":"invalid"}}' || BYTEA '\x0a');

INSERT INTO elastica_jobs VALUES ('22222222222222222222222222222222', NULL, NULL,
    3, 1, 1, 400, 1700000000000, NULL, BYTEA '{"samples":2}');
INSERT INTO elastica_results VALUES ('22222222222222222222222222222222', 0, 0, 1,
    BYTEA '\x28b52ffd200d690000' || BYTEA '{"index":0,"i');
INSERT INTO elastica_results VALUES ('22222222222222222222222222222222', 0, 1, 1,
    BYTEA '\x28b52ffd2023190100' || BYTEA 'd":"c","error":{"code":"invalid"}}' || BYTEA '\x0a');
INSERT INTO elastica_chunks VALUES ('22222222222222222222222222222222', 0, 1, 3,
    'dddddddddddddddddddddddddddddddd', 1700000005000,
    BYTEA '\x0a000000' || BYTEA '{"id":"c"}' ||
    BYTEA '\x3b000000' || BYTEA '{"id":"d","curve":{"type":"bezier","points":[[0,0],[1,0]]}}' ||
    BYTEA '\x0e000080' || BYTEA '{"id":"e","cur');

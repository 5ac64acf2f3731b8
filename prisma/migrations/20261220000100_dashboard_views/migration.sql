-- A stable face for Grafana and other SQL clients, described in docs/operations.md.
CREATE SCHEMA dashboard;

CREATE VIEW dashboard.series AS
SELECT o.name AS organisation, s.name AS site, c.method, c.time, c.epochs,
       c.east, c."eastMin" AS east_min, c."eastMax" AS east_max,
       c.north, c."northMin" AS north_min, c."northMax" AS north_max,
       c.up, c."upMin" AS up_min, c."upMax" AS up_max
FROM coarse_series c
JOIN sites s ON s.id = c."siteId"
JOIN organisations o ON o.id = s."organisationId";

CREATE VIEW dashboard.displacements AS
SELECT o.name AS organisation, s.name AS site, d.date::timestamp AT TIME ZONE 'UTC' AS time,
       d.east, d.north, d.up, sqrt(d.east ^ 2 + d.north ^ 2) AS horizontal,
       d."uncertaintyEast" AS east_95, d."uncertaintyNorth" AS north_95, d."uncertaintyUp" AS up_95
FROM displacements d
JOIN sites s ON s.id = d."siteId"
JOIN organisations o ON o.id = s."organisationId";

CREATE VIEW dashboard.daily_results AS
SELECT o.name AS organisation, s.name AS site, r.method, r.date::timestamp AT TIME ZONE 'UTC' AS time,
       r.epochs, r."fixedShare" AS fixed_share, r.east, r.north, r.up,
       r."rmsEast" AS rms_east, r."rmsNorth" AS rms_north, r."rmsUp" AS rms_up, r.improvement, r.coverage
FROM daily_results r
JOIN sites s ON s.id = r."siteId"
JOIN organisations o ON o.id = s."organisationId";

CREATE VIEW dashboard.alerts AS
SELECT o.name AS organisation, s.name AS site, a.kind::text, a.date::timestamp AT TIME ZONE 'UTC' AS time,
       a.message, a.value, a.threshold, a."createdAt" AS created_at, a."resolvedAt" AS resolved_at
FROM alerts a
JOIN sites s ON s.id = a."siteId"
JOIN organisations o ON o.id = s."organisationId";

CREATE VIEW dashboard.runs AS
SELECT o.name AS organisation, s.name AS site, r.id, r.trigger::text, r.state::text, r.error,
       r."createdAt" AS created_at, r."startedAt" AS started_at, r."finishedAt" AS finished_at
FROM runs r
JOIN sites s ON s.id = r."siteId"
JOIN organisations o ON o.id = s."organisationId";

-- Files still to read and steps still to compute. Workers are scaled on it.
CREATE VIEW dashboard.backlog AS
SELECT (SELECT count(*) FROM datasets d JOIN dataset_files f ON f."datasetId" = d.id
        WHERE d.state = 'pending' AND f.state = 'pending')
     + (SELECT count(*) FROM runs r JOIN jobs j ON j."runId" = r.id
        WHERE r.state = 'running' AND j.state IN ('queued', 'running')) AS jobs;

-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "KeyScope" AS ENUM ('read', 'write', 'admin');

-- CreateEnum
CREATE TYPE "AlertKind" AS ENUM ('displacement', 'missingData', 'lowFixedShare');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('pending', 'delivered', 'failed');

-- CreateEnum
CREATE TYPE "WorkState" AS ENUM ('queued', 'running', 'succeeded', 'failed', 'cancelled');

-- CreateEnum
CREATE TYPE "RunTrigger" AS ENUM ('request', 'schedule', 'upload');

-- CreateEnum
CREATE TYPE "IngestState" AS ENUM ('pending', 'ready', 'failed');

-- CreateEnum
CREATE TYPE "DatasetSource" AS ENUM ('upload', 'pickup');

-- CreateTable
CREATE TABLE "organisations" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "organisations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "organisationId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "scope" "KeyScope" NOT NULL,
    "isAdministrator" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "uploads" (
    "id" TEXT NOT NULL,
    "siteId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "readOptions" JSONB NOT NULL,
    "isHeld" BOOLEAN NOT NULL,
    "sizeBytes" BIGINT NOT NULL,
    "receivedBytes" BIGINT NOT NULL DEFAULT 0,
    "chunks" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "sha256" TEXT,
    "datasetId" TEXT,
    "idempotencyKey" TEXT,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "uploads_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "alerts" (
    "id" TEXT NOT NULL,
    "siteId" TEXT NOT NULL,
    "kind" "AlertKind" NOT NULL,
    "date" DATE NOT NULL,
    "message" TEXT NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,
    "threshold" DOUBLE PRECISION NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "resolvedAt" TIMESTAMPTZ(3),

    CONSTRAINT "alerts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" TEXT NOT NULL,
    "organisationId" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "events" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "id" TEXT NOT NULL,
    "webhookId" TEXT NOT NULL,
    "event" TEXT NOT NULL,
    "subjectId" TEXT NOT NULL,
    "payload" JSONB NOT NULL,
    "state" "DeliveryState" NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "reason" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "daily_results" (
    "siteId" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "date" DATE NOT NULL,
    "runId" TEXT,
    "asOf" TIMESTAMPTZ(3) NOT NULL,
    "seriesKey" TEXT,
    "epochs" INTEGER NOT NULL,
    "fixedShare" DOUBLE PRECISION NOT NULL,
    "east" DOUBLE PRECISION,
    "north" DOUBLE PRECISION,
    "up" DOUBLE PRECISION,
    "rmsEast" DOUBLE PRECISION,
    "rmsNorth" DOUBLE PRECISION,
    "rmsUp" DOUBLE PRECISION,
    "improvement" DOUBLE PRECISION,
    "coverage" DOUBLE PRECISION,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "daily_results_pkey" PRIMARY KEY ("siteId","method","date")
);

-- CreateTable
CREATE TABLE "displacements" (
    "siteId" TEXT NOT NULL,
    "date" DATE NOT NULL,
    "runId" TEXT,
    "east" DOUBLE PRECISION NOT NULL,
    "north" DOUBLE PRECISION NOT NULL,
    "up" DOUBLE PRECISION NOT NULL,
    "uncertaintyEast" DOUBLE PRECISION NOT NULL,
    "uncertaintyNorth" DOUBLE PRECISION NOT NULL,
    "uncertaintyUp" DOUBLE PRECISION NOT NULL,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "displacements_pkey" PRIMARY KEY ("siteId","date")
);

-- CreateTable
CREATE TABLE "coarse_series" (
    "siteId" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "time" TIMESTAMPTZ(3) NOT NULL,
    "epochs" INTEGER NOT NULL,
    "east" DOUBLE PRECISION NOT NULL,
    "eastMin" DOUBLE PRECISION NOT NULL,
    "eastMax" DOUBLE PRECISION NOT NULL,
    "north" DOUBLE PRECISION NOT NULL,
    "northMin" DOUBLE PRECISION NOT NULL,
    "northMax" DOUBLE PRECISION NOT NULL,
    "up" DOUBLE PRECISION NOT NULL,
    "upMin" DOUBLE PRECISION NOT NULL,
    "upMax" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "coarse_series_pkey" PRIMARY KEY ("siteId","method","time")
);

-- CreateTable
CREATE TABLE "runs" (
    "id" TEXT NOT NULL,
    "siteId" TEXT NOT NULL,
    "trigger" "RunTrigger" NOT NULL DEFAULT 'request',
    "options" JSONB NOT NULL,
    "fromDate" DATE,
    "toDate" DATE,
    "state" "WorkState" NOT NULL DEFAULT 'queued',
    "error" TEXT,
    "result" JSONB,
    "taskKeys" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "stage" JSONB,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "idempotencyKey" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "startedAt" TIMESTAMPTZ(3),
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "jobs" (
    "runId" TEXT NOT NULL,
    "taskKey" TEXT NOT NULL,
    "step" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "date" DATE,
    "state" "WorkState" NOT NULL DEFAULT 'queued',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "reason" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "startedAt" TIMESTAMPTZ(3),
    "finishedAt" TIMESTAMPTZ(3),
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("runId","taskKey")
);

-- CreateTable
CREATE TABLE "sites" (
    "id" TEXT NOT NULL,
    "organisationId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "options" JSONB NOT NULL DEFAULT '{}',
    "schedule" TEXT,
    "scheduleZone" TEXT NOT NULL DEFAULT 'UTC',
    "runOnUpload" BOOLEAN NOT NULL DEFAULT false,
    "pickup" TEXT,
    "pickupError" TEXT,
    "baseSiteId" TEXT,
    "changeDates" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "alertHorizontalMetres" DOUBLE PRECISION,
    "alertVerticalMetres" DOUBLE PRECISION,
    "alertFixedShareBelow" DOUBLE PRECISION,
    "alertMissingDataHours" DOUBLE PRECISION,
    "retentionDays" INTEGER,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sites_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "datasets" (
    "id" TEXT NOT NULL,
    "siteId" TEXT NOT NULL,
    "name" TEXT,
    "source" "DatasetSource" NOT NULL DEFAULT 'upload',
    "readOptions" JSONB NOT NULL DEFAULT '{}',
    "state" "IngestState" NOT NULL DEFAULT 'pending',
    "firstTime" TIMESTAMPTZ(3),
    "lastTime" TIMESTAMPTZ(3),
    "idempotencyKey" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "datasets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "dataset_files" (
    "id" TEXT NOT NULL,
    "datasetId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "sha256" TEXT NOT NULL,
    "sizeBytes" BIGINT NOT NULL,
    "state" "IngestState" NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "error" TEXT,
    "records" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "dataset_files_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "picked_up_files" (
    "siteId" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "sizeBytes" BIGINT NOT NULL,
    "modifiedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "picked_up_files_pkey" PRIMARY KEY ("siteId","path")
);

-- CreateTable
CREATE TABLE "cleanups" (
    "id" TEXT NOT NULL,
    "organisationId" TEXT NOT NULL,
    "uploads" TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "cleanups_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "organisations_name_key" ON "organisations"("name");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

-- CreateIndex
CREATE INDEX "api_keys_organisationId_idx" ON "api_keys"("organisationId");

-- CreateIndex
CREATE INDEX "uploads_datasetId_idx" ON "uploads"("datasetId");

-- CreateIndex
CREATE UNIQUE INDEX "uploads_siteId_idempotencyKey_key" ON "uploads"("siteId", "idempotencyKey");

-- CreateIndex
CREATE UNIQUE INDEX "alerts_siteId_kind_date_key" ON "alerts"("siteId", "kind", "date");

-- CreateIndex
CREATE INDEX "webhooks_organisationId_idx" ON "webhooks"("organisationId");

-- CreateIndex
CREATE INDEX "webhook_deliveries_state_idx" ON "webhook_deliveries"("state");

-- CreateIndex
CREATE UNIQUE INDEX "webhook_deliveries_webhookId_event_subjectId_key" ON "webhook_deliveries"("webhookId", "event", "subjectId");

-- CreateIndex
CREATE INDEX "daily_results_runId_idx" ON "daily_results"("runId");

-- CreateIndex
CREATE INDEX "displacements_runId_idx" ON "displacements"("runId");

-- CreateIndex
CREATE INDEX "runs_siteId_createdAt_idx" ON "runs"("siteId", "createdAt");

-- CreateIndex
CREATE INDEX "runs_state_idx" ON "runs"("state");

-- CreateIndex
CREATE UNIQUE INDEX "runs_siteId_idempotencyKey_key" ON "runs"("siteId", "idempotencyKey");

-- CreateIndex
CREATE INDEX "sites_baseSiteId_idx" ON "sites"("baseSiteId");

-- CreateIndex
CREATE UNIQUE INDEX "sites_organisationId_name_key" ON "sites"("organisationId", "name");

-- CreateIndex
CREATE INDEX "datasets_siteId_createdAt_idx" ON "datasets"("siteId", "createdAt");

-- CreateIndex
CREATE INDEX "datasets_state_idx" ON "datasets"("state");

-- CreateIndex
CREATE UNIQUE INDEX "datasets_siteId_idempotencyKey_key" ON "datasets"("siteId", "idempotencyKey");

-- CreateIndex
CREATE INDEX "dataset_files_datasetId_idx" ON "dataset_files"("datasetId");

-- AddForeignKey
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "organisations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "uploads" ADD CONSTRAINT "uploads_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "uploads" ADD CONSTRAINT "uploads_datasetId_fkey" FOREIGN KEY ("datasetId") REFERENCES "datasets"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alerts" ADD CONSTRAINT "alerts_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "organisations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "daily_results" ADD CONSTRAINT "daily_results_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "daily_results" ADD CONSTRAINT "daily_results_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "displacements" ADD CONSTRAINT "displacements_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "displacements" ADD CONSTRAINT "displacements_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "coarse_series" ADD CONSTRAINT "coarse_series_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "jobs" ADD CONSTRAINT "jobs_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sites" ADD CONSTRAINT "sites_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "organisations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sites" ADD CONSTRAINT "sites_baseSiteId_fkey" FOREIGN KEY ("baseSiteId") REFERENCES "sites"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "datasets" ADD CONSTRAINT "datasets_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "dataset_files" ADD CONSTRAINT "dataset_files_datasetId_fkey" FOREIGN KEY ("datasetId") REFERENCES "datasets"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "picked_up_files" ADD CONSTRAINT "picked_up_files_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

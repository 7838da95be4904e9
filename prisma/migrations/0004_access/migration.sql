ALTER TABLE "Project"
  ADD COLUMN "maxStoredBytes" BIGINT,
  ADD COLUMN "maxQueuedJobs" INTEGER,
  ADD COLUMN "maxRequests" INTEGER;

ALTER TABLE "Job" ADD COLUMN "priority" INTEGER NOT NULL DEFAULT 0;

CREATE INDEX "Job_projectId_status_priority_seq_idx" ON "Job"("projectId", "status", "priority", "seq");
CREATE INDEX "Job_projectId_startedAt_idx" ON "Job"("projectId", "startedAt");

CREATE TABLE "ApiKey" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "hash" TEXT NOT NULL,
  "scope" TEXT NOT NULL,
  "label" TEXT,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "revokedAt" TIMESTAMPTZ(3),
  CONSTRAINT "ApiKey_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "ApiKey_hash_key" ON "ApiKey"("hash");
CREATE INDEX "ApiKey_projectId_seq_idx" ON "ApiKey"("projectId", "seq");

ALTER TABLE "ApiKey" ADD CONSTRAINT "ApiKey_projectId_fkey"
  FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TYPE "Status" AS ENUM ('waiting', 'queued', 'running', 'succeeded', 'failed', 'cancelled');

CREATE TABLE "Project" (
  "id" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Project_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "Project_name_key" ON "Project"("name");

CREATE TABLE "Frame" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "size" BIGINT NOT NULL,
  "kind" TEXT NOT NULL,
  "why" TEXT NOT NULL,
  "instrument" TEXT,
  "target" TEXT,
  "dateObs" TEXT,
  "mjd" DOUBLE PRECISION,
  "exposureTime" DOUBLE PRECISION,
  "ra" DOUBLE PRECISION,
  "dec" DOUBLE PRECISION,
  "summary" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Frame_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "Frame_projectId_sha256_key" ON "Frame"("projectId", "sha256");
CREATE INDEX "Frame_projectId_seq_idx" ON "Frame"("projectId", "seq");
CREATE INDEX "Frame_projectId_kind_seq_idx" ON "Frame"("projectId", "kind", "seq");
CREATE INDEX "Frame_projectId_instrument_seq_idx" ON "Frame"("projectId", "instrument", "seq");
CREATE INDEX "Frame_projectId_mjd_idx" ON "Frame"("projectId", "mjd");

CREATE TABLE "Reduction" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "status" "Status" NOT NULL,
  "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
  "plan" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "finishedAt" TIMESTAMPTZ(3),
  CONSTRAINT "Reduction_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "Reduction_projectId_seq_idx" ON "Reduction"("projectId", "seq");

CREATE TABLE "Job" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "reductionId" TEXT,
  "step" TEXT,
  "recipe" TEXT NOT NULL,
  "spec" TEXT NOT NULL,
  "status" "Status" NOT NULL,
  "attempt" INTEGER NOT NULL DEFAULT 1,
  "crashes" INTEGER NOT NULL DEFAULT 0,
  "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
  "message" TEXT,
  "key" TEXT,
  "software" TEXT,
  "recipeVersion" INTEGER,
  "cachedFrom" TEXT,
  "outcome" TEXT,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "startedAt" TIMESTAMPTZ(3),
  "finishedAt" TIMESTAMPTZ(3),
  CONSTRAINT "Job_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "Job_projectId_seq_idx" ON "Job"("projectId", "seq");
CREATE INDEX "Job_projectId_key_idx" ON "Job"("projectId", "key");
CREATE INDEX "Job_reductionId_idx" ON "Job"("reductionId");
CREATE INDEX "Job_status_idx" ON "Job"("status");

CREATE TABLE "JobInput" (
  "projectId" TEXT NOT NULL,
  "jobId" TEXT NOT NULL,
  "position" INTEGER NOT NULL,
  "tag" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "frameId" TEXT,
  "productId" TEXT,
  "overrides" TEXT,
  CONSTRAINT "JobInput_pkey" PRIMARY KEY ("jobId", "position")
);
CREATE INDEX "JobInput_frameId_idx" ON "JobInput"("frameId");
CREATE INDEX "JobInput_productId_idx" ON "JobInput"("productId");

CREATE TABLE "JobDependency" (
  "projectId" TEXT NOT NULL,
  "jobId" TEXT NOT NULL,
  "neededId" TEXT NOT NULL,
  CONSTRAINT "JobDependency_pkey" PRIMARY KEY ("jobId", "neededId")
);
CREATE INDEX "JobDependency_neededId_idx" ON "JobDependency"("neededId");

CREATE TABLE "Product" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "jobId" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "tag" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "size" BIGINT NOT NULL,
  "description" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Product_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "Product_jobId_name_key" ON "Product"("jobId", "name");
CREATE INDEX "Product_projectId_seq_idx" ON "Product"("projectId", "seq");
CREATE INDEX "Product_projectId_sha256_idx" ON "Product"("projectId", "sha256");

CREATE TABLE "Event" (
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "jobId" TEXT,
  "reductionId" TEXT,
  "step" TEXT,
  "status" "Status" NOT NULL,
  "progress" DOUBLE PRECISION NOT NULL,
  "message" TEXT,
  CONSTRAINT "Event_pkey" PRIMARY KEY ("seq")
);
CREATE INDEX "Event_jobId_seq_idx" ON "Event"("jobId", "seq");
CREATE INDEX "Event_reductionId_seq_idx" ON "Event"("reductionId", "seq");

ALTER TABLE "Frame" ADD CONSTRAINT "Frame_projectId_fkey"
  FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Reduction" ADD CONSTRAINT "Reduction_projectId_fkey"
  FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Job" ADD CONSTRAINT "Job_projectId_fkey"
  FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Job" ADD CONSTRAINT "Job_reductionId_fkey"
  FOREIGN KEY ("reductionId") REFERENCES "Reduction"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "JobInput" ADD CONSTRAINT "JobInput_jobId_fkey"
  FOREIGN KEY ("jobId") REFERENCES "Job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "JobInput" ADD CONSTRAINT "JobInput_frameId_fkey"
  FOREIGN KEY ("frameId") REFERENCES "Frame"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "JobInput" ADD CONSTRAINT "JobInput_productId_fkey"
  FOREIGN KEY ("productId") REFERENCES "Product"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "JobDependency" ADD CONSTRAINT "JobDependency_jobId_fkey"
  FOREIGN KEY ("jobId") REFERENCES "Job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "JobDependency" ADD CONSTRAINT "JobDependency_neededId_fkey"
  FOREIGN KEY ("neededId") REFERENCES "Job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Product" ADD CONSTRAINT "Product_projectId_fkey"
  FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Product" ADD CONSTRAINT "Product_jobId_fkey"
  FOREIGN KEY ("jobId") REFERENCES "Job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Event" ADD CONSTRAINT "Event_jobId_fkey"
  FOREIGN KEY ("jobId") REFERENCES "Job"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "Event" ADD CONSTRAINT "Event_reductionId_fkey"
  FOREIGN KEY ("reductionId") REFERENCES "Reduction"("id") ON DELETE SET NULL ON UPDATE CASCADE;

INSERT INTO "Project" ("id", "name") VALUES ('default', 'default');

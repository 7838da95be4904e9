ALTER TABLE "Frame"
  ADD COLUMN "night" TEXT,
  ADD COLUMN "detector" TEXT,
  ADD COLUMN "setup" TEXT,
  ADD COLUMN "deletedAt" TIMESTAMPTZ(3);
ALTER TABLE "Product" ADD COLUMN "deletedAt" TIMESTAMPTZ(3);
ALTER TABLE "Reduction" ADD COLUMN "deletedAt" TIMESTAMPTZ(3);
CREATE INDEX "Frame_projectId_detector_night_idx" ON "Frame"("projectId", "detector", "night");
CREATE INDEX "Frame_projectId_deletedAt_createdAt_idx" ON "Frame"("projectId", "deletedAt", "createdAt");
CREATE INDEX "Product_projectId_deletedAt_createdAt_idx" ON "Product"("projectId", "deletedAt", "createdAt");

CREATE TABLE "FrameIndex" (
  "frameId" TEXT NOT NULL,
  "projectId" TEXT NOT NULL,
  "position" BIGINT NOT NULL,
  "terms" BIGINT[],
  CONSTRAINT "FrameIndex_pkey" PRIMARY KEY ("frameId")
);
-- Every search reads the whole list of pending entries, so it is kept short.
CREATE INDEX "FrameIndex_terms_idx" ON "FrameIndex" USING GIN ("terms") WITH (gin_pending_list_limit = 128);

CREATE TABLE "Rule" (
  "id" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "settleSeconds" DOUBLE PRECISION NOT NULL,
  "request" TEXT NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Rule_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "Rule_projectId_seq_idx" ON "Rule"("projectId", "seq");

CREATE TABLE "Arrival" (
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "ruleId" TEXT NOT NULL,
  "detector" TEXT NOT NULL,
  "frameId" TEXT,
  "mjd" DOUBLE PRECISION,
  "calibrates" BOOLEAN NOT NULL,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Arrival_pkey" PRIMARY KEY ("seq")
);
CREATE INDEX "Arrival_ruleId_detector_idx" ON "Arrival"("ruleId", "detector");

CREATE TABLE "RuleFrame" (
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "ruleId" TEXT NOT NULL,
  "frameId" TEXT NOT NULL,
  "detector" TEXT NOT NULL,
  "night" TEXT,
  "mjd" DOUBLE PRECISION,
  "due" BOOLEAN NOT NULL DEFAULT true,
  "turn" INTEGER NOT NULL DEFAULT 0,
  "calibrations" TEXT,
  "reductionId" TEXT,
  "problem" TEXT,
  CONSTRAINT "RuleFrame_pkey" PRIMARY KEY ("ruleId", "frameId")
);
CREATE INDEX "RuleFrame_ruleId_detector_mjd_idx" ON "RuleFrame"("ruleId", "detector", "mjd");
CREATE INDEX "RuleFrame_ruleId_seq_idx" ON "RuleFrame"("ruleId", "seq");
CREATE INDEX "RuleFrame_due_ruleId_idx" ON "RuleFrame"("due", "ruleId");

CREATE TABLE "Retention" (
  "projectId" TEXT NOT NULL,
  "frameDays" DOUBLE PRECISION,
  "productDays" DOUBLE PRECISION,
  CONSTRAINT "Retention_pkey" PRIMARY KEY ("projectId")
);

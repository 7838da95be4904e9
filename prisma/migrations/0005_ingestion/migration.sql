CREATE TABLE "IdempotencyKey" (
  "projectId" TEXT NOT NULL,
  "key" TEXT NOT NULL,
  "fingerprint" TEXT NOT NULL,
  "token" TEXT NOT NULL,
  "attempt" INTEGER NOT NULL DEFAULT 1,
  "heldUntil" TIMESTAMPTZ(3) NOT NULL,
  "answer" TEXT,
  "expiresAt" TIMESTAMPTZ(3) NOT NULL,
  CONSTRAINT "IdempotencyKey_pkey" PRIMARY KEY ("projectId", "key")
);

CREATE INDEX "IdempotencyKey_expiresAt_idx" ON "IdempotencyKey"("expiresAt");

CREATE TABLE "Upload" (
  "id" TEXT NOT NULL,
  "projectId" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "metadata" TEXT NOT NULL,
  "size" BIGINT NOT NULL,
  "received" BIGINT NOT NULL DEFAULT 0,
  "parts" TEXT[],
  "written" TEXT[],
  "frameId" TEXT,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT "Upload_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Upload_projectId_idx" ON "Upload"("projectId");
CREATE INDEX "Upload_createdAt_idx" ON "Upload"("createdAt");

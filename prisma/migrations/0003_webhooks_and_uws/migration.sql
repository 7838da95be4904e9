CREATE TABLE "Webhook" (
  "id" TEXT PRIMARY KEY,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "url" TEXT NOT NULL,
  "events" TEXT NOT NULL,
  "secret" TEXT NOT NULL,
  "oldSecret" TEXT,
  "oldSecretUntil" TIMESTAMPTZ(3),
  "disabledReason" TEXT,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "Webhook_projectId_seq_idx" ON "Webhook" ("projectId", "seq");

CREATE TABLE "WebhookDelivery" (
  "id" TEXT PRIMARY KEY,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "webhookId" TEXT NOT NULL,
  "body" TEXT NOT NULL,
  "attempts" INTEGER NOT NULL DEFAULT 0,
  "dueAt" TIMESTAMPTZ(3),
  "deliveredAt" TIMESTAMPTZ(3),
  "result" TEXT,
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "WebhookDelivery_webhookId_seq_idx" ON "WebhookDelivery" ("webhookId", "seq");
CREATE INDEX "WebhookDelivery_dueAt_idx" ON "WebhookDelivery" ("dueAt");

CREATE TABLE "UwsJob" (
  "id" TEXT PRIMARY KEY,
  "projectId" TEXT NOT NULL,
  "runId" TEXT,
  "request" TEXT,
  "abortedAt" TIMESTAMPTZ(3),
  "executionDuration" INTEGER NOT NULL DEFAULT 0,
  "destruction" TIMESTAMPTZ(3),
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "UwsJob_projectId_createdAt_idx" ON "UwsJob" ("projectId", "createdAt");
CREATE INDEX "UwsJob_destruction_idx" ON "UwsJob" ("destruction");

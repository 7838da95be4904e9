CREATE TABLE "Master" (
  "productId" TEXT NOT NULL,
  "seq" BIGSERIAL NOT NULL,
  "projectId" TEXT NOT NULL,
  "tag" TEXT NOT NULL,
  "sha256" TEXT NOT NULL,
  "detector" TEXT NOT NULL,
  "mjd" DOUBLE PRECISION,
  "source" TEXT NOT NULL,
  "description" TEXT NOT NULL,
  CONSTRAINT "Master_pkey" PRIMARY KEY ("productId")
);

CREATE UNIQUE INDEX "Master_projectId_sha256_key" ON "Master"("projectId", "sha256");
CREATE INDEX "Master_projectId_detector_mjd_idx" ON "Master"("projectId", "detector", "mjd");
CREATE INDEX "Master_projectId_detector_tag_seq_idx" ON "Master"("projectId", "detector", "tag", "seq");
CREATE INDEX "Master_projectId_source_idx" ON "Master"("projectId", "source");

ALTER TABLE "Master" ADD CONSTRAINT "Master_productId_fkey"
  FOREIGN KEY ("productId") REFERENCES "Product"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

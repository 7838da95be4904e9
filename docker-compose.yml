# A shared deployment on one host. docs/deployment.md says how to make the passwords and the first key.
name: slitworks

x-slitworks: &slitworks
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 60s
  environment:
    DATABASE_URL: postgresql://slitworks:${POSTGRES_PASSWORD:?Set it in .env}@postgres/slitworks
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis
    S3_ENDPOINT: http://s3:8333
    S3_BUCKET: slitworks
    AWS_ACCESS_KEY_ID: slitworks
    AWS_SECRET_ACCESS_KEY: ${S3_PASSWORD:?Set it in .env}
    SLITWORKS_METRICS_TOKEN: ${SLITWORKS_METRICS_TOKEN:-}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    bucket: { condition: service_completed_successfully }

# The api and the worker have the image's health check.
services:
  api:
    <<: *slitworks
    command: [serve, --host, 0.0.0.0, --workers, '0']
    ports: ['${SLITWORKS_PUBLISH:-127.0.0.1:8080}:8080']

  worker:
    <<: *slitworks
    command: [worker, --port, '8080']

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: slitworks
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: [catalog:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=slitworks]
      interval: 5s
      start_period: 60s

  # It needs no volume: the catalog refills the queue.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --maxmemory-policy, noeviction, --requirepass, '${REDIS_PASSWORD:?Set it in .env}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  s3:
    image: chrislusf/seaweedfs:4.18
    restart: unless-stopped
    command: [server, -dir=/data, -ip=s3, -ip.bind=0.0.0.0, -master.telemetry=false, -volume.max=0, -s3]
    environment:
      AWS_ACCESS_KEY_ID: slitworks
      AWS_SECRET_ACCESS_KEY: ${S3_PASSWORD:?Set it in .env}
    volumes: [objects:/data]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8333/healthz']
      interval: 5s
      start_period: 60s

  bucket:
    image: chrislusf/seaweedfs:4.18
    entrypoint: [sh, -c]
    command:
      - >-
        echo s3.bucket.list | weed shell -master=s3:9333 | grep -qw slitworks ||
        echo s3.bucket.create -name slitworks | weed shell -master=s3:9333
    depends_on:
      s3: { condition: service_healthy }

volumes:
  catalog:
  objects:

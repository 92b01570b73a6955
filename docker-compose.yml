# See docs/deployment.md. It needs IFCSYNC_TOKEN, NATS_PASSWORD and EVENTS_PASSWORD, for example in .env.
name: ifcsync

x-settings: &settings
  IFCSYNC_HOST: 0.0.0.0
  IFCSYNC_PORT: "4380"
  IFCSYNC_NATS_USER: ifcsync
  IFCSYNC_NATS_PASSWORD: ${NATS_PASSWORD:?set it to the output of openssl rand -hex 24}

x-service: &service
  build:
    context: .
    dockerfile: infra/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    nats:
      condition: service_healthy
  healthcheck:
    test: [CMD, node, infra/healthcheck.mjs]
    interval: 10s
    timeout: 10s
    retries: 6
    start_period: 30s

x-sync: &sync
  <<: *service
  command: [serve, --nats, "nats://nats:4222", --only, sync]
  environment:
    <<: *settings
    IFCSYNC_TOKEN: ${IFCSYNC_TOKEN:?set it to the output of openssl rand -hex 24}

services:
  nats:
    image: nats:2.15-alpine
    command: [--config, /etc/nats/ifcsync.conf, --store_dir, /data, --port, "4222", --http_port, "8222"]
    environment:
      # NATS parses these as configuration, where 12e3 without quotes would be a number.
      SERVICES_PASSWORD: '"${NATS_PASSWORD:?set it to the output of openssl rand -hex 24}"'
      EVENTS_PASSWORD: '"${EVENTS_PASSWORD:?set it to the output of openssl rand -hex 24}"'
    ports: ["127.0.0.1:4222:4222"]
    volumes:
      - ./infra/nats.conf:/etc/nats/ifcsync.conf:ro
      - nats-data:/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 5s
      timeout: 5s
      retries: 12

  sync-1:
    <<: *sync
    ports: ["127.0.0.1:4380:4380"]

  sync-2:
    <<: *sync
    ports: ["127.0.0.1:4381:4380"]

  materializer:
    <<: *service
    command: [serve, --nats, "nats://nats:4222", --only, materializer]
    environment: *settings

  geometry:
    <<: *service
    command: [serve, --nats, "nats://nats:4222", --only, geometry]
    environment: *settings

  webhooks:
    <<: *service
    command: [serve, --nats, "nats://nats:4222", --only, webhooks]
    environment: *settings

volumes:
  nats-data:

# The dashboard with its background jobs on Celery workers: docker compose up --build --scale worker=2
x-ssfbm: &ssfbm
  build: .
  read_only: true
  tmpfs: [/tmp]
  init: true
  restart: unless-stopped
  depends_on: [redis]
  environment:
    SSFBM_REDIS_URL: redis://redis:6379/0
    SSFBM_PASSWORD: ${SSFBM_PASSWORD:-}
    SSFBM_URL_PREFIX: ${SSFBM_URL_PREFIX:-}
    SSFBM_MAX_JOBS: ${SSFBM_MAX_JOBS:-}
    SSFBM_JOB_SECONDS: ${SSFBM_JOB_SECONDS:-}

services:
  web:
    <<: *ssfbm
    ports: ["8050:8050"]
  worker:
    <<: *ssfbm
    command: [celery, --app, ssfbm_dashboard.worker, worker]
    healthcheck:
      disable: true # the image's own asks the web server
  redis:
    image: redis:7-alpine
    command: [redis-server, --save, "", --maxmemory, 1gb, --maxmemory-policy, noeviction]
    restart: unless-stopped

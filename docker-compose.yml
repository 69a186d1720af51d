# Needs POSTGRES_PASSWORD in the environment or in .env; see docs/deploying.md.
name: warm

x-warm: &warm
  build: .
  init: true
  restart: unless-stopped
  volumes:
    # Holds the generated secret key, which web and worker must share.
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-environment: &environment
  DATABASE_URL: postgres://warm@postgres:5432/warm
  # Apart from the URL, so that it needs no escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  CELERY_BROKER_URL: redis://redis:6379/0
  WARM_URL: ${WARM_URL:-}
  WARM_ENV: ${WARM_ENV:-}
  WARM_SECRET_KEY: ${WARM_SECRET_KEY:-}
  WARM_SIGN_UP: ${WARM_SIGN_UP:-}
  WARM_TIME_ZONE: ${WARM_TIME_ZONE:-UTC}

services:
  web:
    <<: *warm
    command: ["warm", "serve", "--no-worker", "--host", "0.0.0.0", "--port", "8000"]
    environment: *environment
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
      interval: 10s
      timeout: 5s
      start_period: 120s

  worker:
    <<: *warm
    command: ["warm", "worker", "--concurrency", "2"]
    environment:
      <<: *environment
      WARM_HEARTBEAT_FILE: /tmp/heartbeat
    healthcheck:
      test: ["CMD-SHELL", "find /tmp/heartbeat -mmin -1 | grep -q ."]
      interval: 10s
      timeout: 5s
      start_period: 120s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: warm
      POSTGRES_DB: warm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the image's temporary first-start server does not answer.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=warm"]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--appendonly", "yes"]
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      timeout: 5s

volumes:
  data:
  postgres:
  redis:

# Runs one campaign on PostgreSQL, a coordinator and any number of workers, under mutual TLS. From this folder:
#   docker compose up --scale worker=8
# CAMPAIGNS names a folder of campaigns and CAMPAIGN a file in it. The table appears as results/results.csv.
# The page is at http://127.0.0.1:8053. Any user name will do, and this prints the password:
#   docker compose exec page cat /srv/secrets/token
x-dps: &dps
  image: dps
  pull_policy: never
  healthcheck:
    test: [CMD, dps-healthcheck]
    interval: 10s
    timeout: 10s
    start_period: 60s

services:
  # Makes the certificates, the database's password and the page's token, once, and gives each role only what it needs.
  setup:
    image: dps
    # Every `up` builds the image again, from the cache if the source is the same.
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
    user: "0:0"
    entrypoint: [sh, /srv/setup.sh]
    volumes:
      - ./setup.sh:/srv/setup.sh:ro
      - ./results:/srv/results
      - authority:/srv/authority
      - database-secrets:/srv/database
      - coordinator-secrets:/srv/coordinator
      - worker-secrets:/srv/worker
      - page-secrets:/srv/page

  postgres:
    image: postgres:15
    depends_on:
      setup: {condition: service_completed_successfully}
    environment:
      POSTGRES_USER: dps
      POSTGRES_PASSWORD_FILE: /srv/secrets/password
    volumes:
      - database-secrets:/srv/secrets:ro
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dps]
      interval: 2s
      retries: 60
    restart: on-failure

  coordinator:
    <<: *dps
    depends_on:
      postgres: {condition: service_healthy}
    command: [run, "/srv/campaigns/${CAMPAIGN:-quickstart.yaml}", --out, results.csv]
    environment:
      DPS_STORE: postgres://dps@postgres/dps
      PGPASSFILE: /srv/secrets/pgpass
      DPS_WORKERS: "0"
      DPS_LISTEN: 0.0.0.0:4053
      DPS_ADVERTISE: coordinator:4053
      DPS_TLS: /srv/secrets
      DPS_HTTP: 127.0.0.1:8053
    volumes:
      - coordinator-secrets:/srv/secrets:ro
      - ${CAMPAIGNS:-../config}:/srv/campaigns:ro
      - ./results:/srv/results
    # Running a stored campaign again resumes it.
    restart: on-failure:3

  worker:
    <<: *dps
    depends_on:
      setup: {condition: service_completed_successfully}
    command: [worker]
    environment:
      DPS_JOIN: coordinator:4053
      DPS_TLS: /srv/secrets
      DPS_HTTP: 127.0.0.1:8053
    volumes:
      - worker-secrets:/srv/secrets:ro
    # A worker computes on as many threads as its limit allows.
    cpus: ${WORKER_CPUS:-1}
    restart: on-failure

  # Reads the store, so it outlives the coordinator.
  page:
    <<: *dps
    depends_on:
      postgres: {condition: service_healthy}
    command: [serve]
    environment:
      DPS_STORE: postgres://dps@postgres/dps
      PGPASSFILE: /srv/secrets/pgpass
      DPS_HTTP: 0.0.0.0:8053
      DPS_HTTP_TOKEN_FILE: /srv/secrets/token
    ports:
      - "127.0.0.1:${PAGE_PORT:-8053}:8053"
    volumes:
      - page-secrets:/srv/secrets:ro
    restart: on-failure

volumes:
  authority:
  database:
  database-secrets:
  coordinator-secrets:
  worker-secrets:
  page-secrets:

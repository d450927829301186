# POSTGRES_PASSWORD=… docker compose -f deploy/compose.yaml up --build
services:
  haproxy:
    image: haproxy:2.6
    command: [haproxy, -f, /etc/haproxy/haproxy.cfg, -f, /etc/haproxy/compose.cfg]
    volumes:
      - ./haproxy:/etc/haproxy:ro
    ports:
      - 127.0.0.1:8080:8080 # set a token before opening this to other machines
    depends_on: [elasticad]
    restart: unless-stopped

  elasticad:
    build: ..
    image: elastica:1.1.0
    environment:
      ELASTICA_DATABASE: postgres://elastica@postgres/elastica
      ELASTICA_DRAIN_DELAY: "3"
      ELASTICA_WORKER_MEMORY: 512M # three workers and the daemon fit in the memory limit
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
      TMPDIR: /var/lib/elastica # batches are spooled to the image's volume
    deploy:
      replicas: 3
      resources:
        limits: {cpus: "2", memory: 2g}
    stop_grace_period: 35s # the drain delay, the grace period and some slack
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on: [postgres]
    restart: unless-stopped

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: elastica
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - jobs:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --username, elastica]
      interval: 10s
    restart: unless-stopped

volumes:
  jobs:

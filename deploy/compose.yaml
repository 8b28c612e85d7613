# Cardlane with PostgreSQL. Set the variables below, then: docker compose -f deploy/compose.yaml up --build
name: cardlane

services:
  cardlane:
    build:
      context: ..
      dockerfile: deploy/Containerfile
    environment:
      CARDLANE_PUBLIC_URL: ${CARDLANE_PUBLIC_URL:-http://127.0.0.1:8080}
      CARDLANE_ADMIN_TOKEN: ${CARDLANE_ADMIN_TOKEN:-}
      CARDLANE_DB_PASSWORD: ${CARDLANE_DB_PASSWORD:?choose a database password}
      CARDLANE_STORE_KEY: ${CARDLANE_STORE_KEY:?make one with openssl rand -base64 32, and keep it}
      VTEX_APP_KEY: ${VTEX_APP_KEY:-}
      VTEX_APP_TOKEN: ${VTEX_APP_TOKEN:-}
      STORE_ONE_TOKEN: ${STORE_ONE_TOKEN:?choose the store's AppToken}
      REDE_CLIENT_ID: ${REDE_CLIENT_ID:?from the acquirer}
      REDE_SECRET: ${REDE_SECRET:?from the acquirer}
    # Both ports speak plain HTTP here, so they stay on this machine. Put TLS in front of 8080.
    ports:
      - 127.0.0.1:8080:8080
      - 127.0.0.1:8081:8081
    volumes:
      - ./cardlane.yaml:/cardlane/config/cardlane.yaml:ro
      - ../allowlist:/cardlane/allowlist:ro
    read_only: true
    tmpfs:
      - /tmp:exec,mode=1777 # Netty unpacks its native library here
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 768m
    stop_grace_period: 50s
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: cardlane
      POSTGRES_PASSWORD: ${CARDLANE_DB_PASSWORD:?choose a database password}
    volumes:
      - ledger:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cardlane]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  ledger:

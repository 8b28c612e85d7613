# The settings that compose.yaml mounts. docs/settings.md describes every key.
name: AcmePay
publicUrl: ${CARDLANE_PUBLIC_URL}

# Every interface of the container; compose.yaml decides who reaches it.
server:
  host: 0.0.0.0
admin:
  host: 0.0.0.0
  token: ${CARDLANE_ADMIN_TOKEN:-}

store:
  url: jdbc:postgresql://postgres:5432/cardlane
  user: cardlane
  password: ${CARDLANE_DB_PASSWORD}
  key: ${CARDLANE_STORE_KEY}
  node: compose # a container's host name changes, and the audit chain should not

log:
  format: json

gateway:
  appKey: ${VTEX_APP_KEY:-}
  appToken: ${VTEX_APP_TOKEN:-}

acquirers:
  rede-test:
    adapter: rede
    environment: test

merchants:
  store-one:
    appKey: store-one
    appToken: ${STORE_ONE_TOKEN}
    routes:
      - methods: [cards]
        acquirer: rede-test
        credentials:
          clientId: ${REDE_CLIENT_ID}
          clientSecret: ${REDE_SECRET}

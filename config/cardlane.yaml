# One store that takes cards through Rede's sandbox. docs/settings.md describes every key, and
# "cardlane init DIR --acquirer NAME" writes the same for another acquirer.
#
# To run it, set STORE_ONE_TOKEN, REDE_CLIENT_ID and REDE_SECRET, then: bin/cardlane serve
# ${NAME} reads the environment, and ${NAME:-} may be unset. Paths are relative to this file.

name: AcmePay
# Where VTEX reaches this connector.
publicUrl: ${CARDLANE_PUBLIC_URL:-http://127.0.0.1:8080}

server:
  host: 127.0.0.1 # 0.0.0.0 listens on every interface
  port: 8080
  # tls:
  #   certificate: ../certs/server.pem
  #   key: ../certs/server.key

# Health, metrics and the console. Keep this port off the internet.
admin:
  host: 127.0.0.1
  port: 8081
  token: ${CARDLANE_ADMIN_TOKEN:-} # without it there is no console

store:
  path: ../data/cardlane.db
  key: ${CARDLANE_STORE_KEY:-} # without it, one is made beside the database

allowlist: ../allowlist

# Your own VTEX application key, sent with callbacks.
gateway:
  appKey: ${VTEX_APP_KEY:-}
  appToken: ${VTEX_APP_TOKEN:-}

acquirers:
  rede-test:
    adapter: rede
    environment: test # test or live

merchants:
  store-one:
    # The store enters this pair in its VTEX Admin.
    appKey: store-one
    appToken: ${STORE_ONE_TOKEN}
    routes: # the first match is used, and later matches are fallbacks
      - methods: [cards]
        acquirer: rede-test
        credentials:
          clientId: ${REDE_CLIENT_ID}
          clientSecret: ${REDE_SECRET}

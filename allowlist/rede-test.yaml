# What the acquirer rede-test in config/cardlane.yaml calls: Rede's sandbox.
# After a change of acquirer or environment, `cardlane allowlist suggest --missing` prints the new entries.
version: 1
allow:
  # The one URL that receives the card. VTEX must allow it too: cardlane allowlist export --format ticket
  # Its review also adds aocExpiresOn, the day on which Rede's PCI attestation ends.
  - id: rede-authorize
    lane: secure
    url: https://sandbox-erede.useredecloud.com.br/v2/transactions
    methods: [POST]
    reason: Card authorisation through Secure Proxy

  - id: rede-token
    lane: direct
    url: https://rl7-sandbox-api.useredecloud.com.br/oauth2/token
    methods: [POST]
    reason: OAuth token
  - id: rede-find
    lane: direct
    url: https://sandbox-erede.useredecloud.com.br/v2/transactions
    methods: [GET]
    reason: Look-up by our reference, when a reply was lost
  - id: rede-transaction
    lane: direct
    url: https://sandbox-erede.useredecloud.com.br/v2/transactions/*
    methods: [GET, PUT]
    reason: Look-up by Rede's id, and capture
  - id: rede-refunds
    lane: direct
    url: https://sandbox-erede.useredecloud.com.br/v2/transactions/*/refunds
    methods: [GET, POST]
    reason: Cancel, refund and their look-up

# A deny entry beats any allow entry, and takes effect while Cardlane runs:
# deny:
#   - id: no-refunds
#     url: https://sandbox-erede.useredecloud.com.br/v2/transactions/*/refunds
#     methods: [POST]
#     reason: Suspended during an incident

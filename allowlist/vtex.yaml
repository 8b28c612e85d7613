# Cardlane calls nothing that is not listed in this folder. Format: docs/allowlist.md
#
# These are the URLs that VTEX names in a payment request. The * in the host is the VTEX account;
# write your stores' account names there to narrow it.
#
# No entry here has been reviewed for your deployment, and `cardlane allowlist check` warns of that.
# Whoever reviews one adds:
#     owner: TEAM
#     approvedBy: NAME
#     reviewedOn: YYYY-MM-DD
version: 1
allow:
  - id: vtex-proxy
    lane: proxy
    url: https://*.vtexpayments.com.br/payment-provider/transactions/*/payments/*/proxy
    methods: [POST]
    reason: Secure Proxy, which swaps card tokens for the card
  - id: vtex-tokens
    lane: proxy
    url: https://*.vtexpayments.com.br/payment-provider/transactions/*/payments/*/tokens
    methods: [POST]
    reason: Secure Proxy's derived tokens, such as request signatures
  - id: vtex-callback
    lane: callback
    url: https://*.vtexpayments.com.br/api/pvt/payment-provider/transactions/*/payments/*/callback
    methods: [POST]
    reason: Tells the Gateway the result of a pending payment
  - id: vtex-notification
    lane: callback
    url: https://*.vtexpayments.com.br/payment-provider/transactions/*/payments/*/notification
    methods: [POST]
    reason: Tells the Gateway the result, at its other address for that

# Checkout.com's Payments API: credit cards and split.
# Written from its documents and never run against it: examine it with `cardlane sandbox pay`.
#
# - Each account has its own API host. Set it as urls.api in cardlane.yaml:
#   https://PREFIX.api.sandbox.checkout.com, or https://PREFIX.api.checkout.com when live.
#   PREFIX is the eight characters after cli_ in the account's client id.
# - The account must be allowed to send card numbers, and the access key needs the scope "gateway".
# - Send the payment and dispute webhooks to {publicUrl}/webhooks/{acquirer}/{merchant}.
# - For a marketplace, give each store's `sellers`. Its own share needs an entity too.
version: 1

urls:
  api: {test: "https://api.sandbox.checkout.com", live: "https://api.checkout.com"}
  token:
    test: https://access.sandbox.checkout.com/connect/token
    live: https://access.checkout.com/connect/token

supports:
  methods: [Visa, Mastercard, American Express, Diners, Discover, JCB]
  decimals: {CLP: 2}
  split: [authorize]
  idempotentOperations: true

credentials:
  clientId: {role: account, help: "The access key's id, ack_..."}
  clientSecret: {role: secret, help: The access key's secret}
  channel: {role: setting, help: "The processing channel's id, pc_..."}
  webhookKey: {role: secret, help: The webhook's signature key}
  sellers:
    role: setting
    required: false
    help: 'Entities by VTEX seller id, as JSON text: {"store": "ent_1", "seller-a": "ent_2"}'

testCard: {number: "4242424242424242", declinedNumber: "4544249167673670"}

auth:
  oauth: {client: $credentials.clientId, secret: $credentials.clientSecret, fields: {scope: gateway}}

authorize:
  request: POST /payments
  headers: &key {Cko-Idempotency-Key: $reference}
  json:
    source:
      type: card
      number: $card.number
      name: $card.holder
      cvv: $card.securityCode
      expiry_month: (number($card.month))
      expiry_year: (number($card.year))
    amount: (if ($verificationOnly) 0 else $amount.minor)
    currency: $amount.currency
    reference: $reference
    capture: false
    processing_channel_id: $credentials.channel
    description: (clip("Order " + fallback($orderReference, $orderId), 100))
    success_url: $returnUrl
    failure_url: $returnUrl
    amount_allocations: &split >        # a seller that `sellers` lacks goes by VTEX's id, and is refused
      (if ($recipients) [for ($recipients) {
        "id": get-key(from-json(fallback($credentials.sellers, "{}")), .id, .id),
        "amount": .amount.minor
      } if (.amount.minor != 0)])
  read: {id: .id, authorizationCode: .auth_code, code: .response_code, minorAmount: .amount}
  replies:                              # a decline is a 201
    - approved: .approved == true
    - declined: .status == "Declined"
    - &challenge {pending: .status == "Pending" and ._links.redirect.href, redirect: ._links.redirect.href}
    - pending: .status == "Pending"

lookUp:
  - when: $charge.id
    request: GET /payments/{$charge.id}
    read: &payment {id: .id, minorAmount: .amount, captured: .balances.total_captured > 0}
    replies: &states
      - declined: .status == "Declined"
      - {declined: .status == "Expired", code: expired}
      - {declined: 'contains(.status, ["Voided", "Canceled"])', code: cancelled}
      - *challenge
      - pending: .status == "Pending"
      - approved: .approved == true
  - request: GET /payments?reference={$reference}
    list: .data
    where: .reference == $reference
    nextPage: {when: $page.itemsSoFar < .total_count, query: {skip: $page.itemsSoFar}}
    read: *payment
    replies: *states

capture:
  request: POST /payments/{$charge.id}/captures
  json: {amount: $amount.minor, reference: $reference, amount_allocations: *split}
  <<: &action
    headers: *key
    read: {id: .action_id}
    replies:
      - pending: $status == 202         # accepted, and it may still be refused
    lookUp:
      request: GET /payments/{$charge.id}/actions
      list: .
      where: .reference == $reference
      read: {id: .id, code: .response_code, minorAmount: .amount}
      replies:
        - approved: .approved == true
        - declined: .approved == false

cancel:
  request: POST /payments/{$charge.id}/voids
  json: {reference: $reference}
  <<: *action

refund:
  request: POST /payments/{$charge.id}/refunds
  json: {amount: $amount.minor, reference: $reference, amount_allocations: *split}
  <<: *action

totals:
  request: GET /payments/{$charge.id}
  replies:
    - found: .id == $charge.id and .balances
      units: minor
      held: .balances.available_to_capture
      captured: .balances.total_captured
      refunded: .balances.total_refunded

replies:
  - declined: $status == 422 and .error_codes
    code: .error_codes[0]
  - blocked: $status == 400 or $status == 403
  - unauthorized: $status == 401
  - unknown: $status == 429             # also sent while a call with the same key is running

webhooks:
  verify:
    hmac: {key: $credentials.webhookKey, over: "{$body}"}
    given: $headers.Cko-Signature
  read: {eventId: .id, chargeId: .data.id, minorAmount: .data.amount, currency: .data.currency, code: .data.response_code}
  events:
    - {approved: .type == "payment_approved", authorizationCode: .data.auth_code}
    - {declined: .type == "payment_declined"}
    - {approved: .type == "payment_captured", of: capture, <<: &ids {id: .data.action_id, operationReference: .data.reference}}
    - {declined: .type == "payment_capture_declined", of: capture, <<: *ids}
    - {approved: .type == "payment_voided", of: cancel, <<: *ids}
    - {declined: .type == "payment_void_declined", of: cancel, <<: *ids}
    - {approved: .type == "payment_refunded", of: refund, <<: *ids}
    - {declined: .type == "payment_refund_declined", of: refund, <<: *ids}
    - {chargeback: .type == "dispute_received", chargeId: .data.payment_id}
    - lookUp: starts-with(.type, "payment_")

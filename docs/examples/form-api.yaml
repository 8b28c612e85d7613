# An imaginary API: forms in, JSON out, Basic authentication.
version: 1

urls:
  api: {test: "https://sandbox.acquirer.example/api", live: "https://acquirer.example/api"}

supports:
  methods: [Visa, Mastercard]
  currencies: [BRL]

credentials:
  merchantId: account
  apiKey: secret

auth:
  basic: {user: $credentials.merchantId, password: $credentials.apiKey}

authorize:
  request: POST /hold
  form:
    order: $reference
    total: $amount.text
    pan: $card.number
    cvc: $card.securityCode
    expires: "{$card.shortYear}{$card.month}"
  read: {id: .txn, authorizationCode: .approval, code: .why}
  replies:
    - approved: .result == "HELD"
    - declined: .result == "REFUSED"

lookUp:
  request: GET /status?order={$reference}
  read: {id: .txn, authorizationCode: .approval, code: .why}
  replies:
    - approved: .result == "HELD" or .result == "TAKEN"
    - declined: .result == "REFUSED" or .result == "RELEASED"
    - absent: .result == "NO_SUCH_ORDER"

capture:
  request: POST /txn/{$charge.id}/take
  form: {total: $amount.text}
  replies:
    - approved: .result == "TAKEN"
  lookUp:
    request: GET /status?order={$charge.reference}
    replies:
      - approved: .result == "TAKEN"
      - absent: .result == "HELD"

cancel:
  request: POST /txn/{$charge.id}/release
  replies:
    - approved: .result == "RELEASED"
  lookUp:
    request: GET /status?order={$charge.reference}
    replies:
      - approved: .result == "RELEASED"
      - absent: .result == "HELD"

refund:
  request: POST /txn/{$charge.id}/return
  form: {order: $reference, total: $amount.text}
  read: {id: .txn}
  replies:
    - approved: .result == "RETURNED"
    - declined: .result == "REFUSED"
  lookUp:
    request: GET /status?order={$reference}
    read: {id: .txn}
    replies:
      - approved: .result == "RETURNED"
      - absent: .result == "NO_SUCH_ORDER"

replies:
  - unauthorized: $status == 401

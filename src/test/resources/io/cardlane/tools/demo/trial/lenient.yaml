# A sound mapping of LenientAcquirer.
version: 1
urls:
  api: {test: "https://sandbox.acquirer.example", live: "https://acquirer.example"}
supports: {methods: [Visa, Pix], currencies: [BRL]}
credentials: {merchantId: account, apiKey: secret}
auth:
  headers: {Authorization: "Bearer {$credentials.apiKey}"}
testCard: {number: "4111111111111111", csc: "737", declinedNumber: "4000000000000002"}

authorize:
  - request: POST /charges
    headers: {Idempotency-Key: $reference}
    json:
      reference: $reference
      amount: $amount.minor
      currency: $amount.currency
      capture: false
      card: {number: $card.number, holder: $card.holder, cvv: $card.securityCode}
    read: {id: .id, minorAmount: .amount, code: .reason}
    replies:
      - approved: .status == "authorized"
      - declined: .status == "declined"
  - when: $method.kind == "pix"
    request: POST /charges
    json: {reference: $reference, amount: $amount.minor, currency: BRL}
    read: {id: .id}
    replies:
      - {pending: .status == "waiting", pix: .qr}

lookUp:
  request: GET /charges?reference={$reference}
  list: .charges
  where: .reference == $reference
  read: {id: .id, minorAmount: .amount, captured: .captured_amount > 0}
  replies:
    - approved: contains(.status, ["authorized", "captured"])
    - declined: contains(.status, ["declined", "voided"])
    - {pending: .status == "waiting", pix: .qr}

capture:
  request: POST /charges/{$charge.id}/capture
  json: {amount: $amount.minor}
  read: {minorAmount: .captured_amount}
  replies:
    - approved: .status == "captured"
  lookUp:
    request: GET /charges/{$charge.id}
    replies:
      - approved: .captured_amount > 0
      - absent: .status == "authorized"

cancel:
  request: POST /charges/{$charge.id}/void
  replies:
    - approved: .status == "voided"
  lookUp:
    request: GET /charges/{$charge.id}
    replies:
      - approved: .status == "voided"
      - absent: contains(.status, ["authorized", "waiting"])

refund:
  request: POST /charges/{$charge.id}/refunds
  json: {amount: $amount.minor, reference: $reference}
  read: {id: .id, minorAmount: .amount}
  replies:
    - approved: .status == "done"
    - declined: .status == "failed"
  lookUp:
    request: GET /charges/{$charge.id}/moves
    list: .moves
    where: .amount == $amount.minor and .type == "refund"
    read: {id: .id}
    replies: [approved: .status == "done"]

replies:
  - declined: $status == 422 and .error.code
    code: .error.code

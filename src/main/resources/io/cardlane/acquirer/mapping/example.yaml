# An imaginary acquirer's API. Change it to describe yours; docs/mapping.md is the reference.
# A value that starts with $, . or ( is a JSLT expression: $name is Cardlane's, .name the reply's.
# Inside text, braces insert one. A field whose value is null is left out.
version: 1

urls:                                   # `environment` in the settings picks test or live
  api: {test: "https://sandbox.acquirer.example/v1", live: "https://api.acquirer.example/v1"}

supports:
  methods: [Visa, Mastercard, American Express]
  currencies: [BRL]
  installments: 12

credentials:                            # what each merchant's route gives, in the settings
  merchantId: {role: account, help: The merchant's id at the acquirer}
  apiKey: {role: secret, help: The merchant's API key}

auth:                                   # or oauth, basic, hmac
  headers:
    Authorization: Bearer {$credentials.apiKey}
    X-Merchant-Id: $credentials.merchantId

authorize:                              # holds card tokens, so it goes through Secure Proxy
  request: POST /charges
  headers: {Idempotency-Key: $reference}
  json:                                 # or form
    reference: $reference               # Cardlane's own, the same if the call is sent again
    amount: $amount.minor               # 1990 for 19.90; $amount.major is 19.90
    currency: $amount.currency
    installments: $installments
    capture: false
    card:
      number: $card.number
      holder: $card.holder
      cvv: $card.securityCode
      expiry: "{$card.month}/{$card.year}"
  read: {id: .id, authorizationCode: .authorization_code, minorAmount: .amount, code: .reason}
  replies:                              # the first rule that holds decides; with none, it is unknown
    - approved: .status == "authorized"
    - declined: .status == "declined"
    - pending: .status == "in_review"   # may add redirect, app, pix or invoice

lookUp:                                 # how Cardlane learns the fate of a call whose reply was lost
  request: GET /charges?reference={$reference}
  list: .charges                        # a list with no match proves that nothing was charged
  where: .reference == $reference
  read: {id: .id, authorizationCode: .authorization_code, minorAmount: .amount, code: .reason}
  replies:
    - approved: contains(.status, ["authorized", "captured", "refunded"])
    - declined: contains(.status, ["declined", "voided"])
    - pending: .status == "in_review"

capture:
  request: POST /charges/{$charge.id}/capture
  json: {amount: $amount.minor}
  replies:
    - approved: .status == "captured"
  lookUp:
    request: GET /charges/{$charge.id}
    replies:
      - approved: contains(.status, ["captured", "refunded"])
      - absent: .status == "authorized"
      - declined: .status == "voided"

cancel:
  request: POST /charges/{$charge.id}/void
  replies:
    - approved: .status == "voided"
  lookUp:
    request: GET /charges/{$charge.id}
    replies:
      - approved: .status == "voided"
      - absent: .status == "authorized"

refund:
  request: POST /charges/{$charge.id}/refunds
  json: {reference: $reference, amount: $amount.minor}
  read: {id: .id}
  replies: &refund-states
    - approved: .status == "done"
    - pending: .status == "processing"
    - declined: .status == "failed"
  lookUp:
    request: GET /charges/{$charge.id}/refunds
    list: .refunds
    where: .reference == $reference
    read: {id: .id}
    replies: *refund-states

totals:                                 # optional: shows captures and refunds made elsewhere
  request: GET /charges/{$charge.id}
  read: {units: minor, held: .held_amount, captured: .captured_amount, refunded: .refunded_amount}
  replies: [found: .id == $charge.id]
replies:                                # tried for every call, after its own rules
  - unknown: .error.code == "duplicate_reference" or .error.code == "already_done"
  - declined: $status == 422 and .error.code
    code: .error.code
  - blocked: $status == 403             # Secure Proxy's own refusal, so for card calls alone
  - unauthorized: $status == 401 or $status == 403
  - tryLater: $status == 429            # only where nothing can have been processed

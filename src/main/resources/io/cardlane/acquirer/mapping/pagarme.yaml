# Pagar.me's Core API v5: credit cards, Pix, invoices and split.
# Written from its documents and never run against it: examine it with `cardlane sandbox pay`.
#
# - Test and live share one host, so the secret key alone decides whether money is real.
# - In the dashboard, send the charge.* webhooks to {publicUrl}/webhooks/{acquirer}/{merchant},
#   with a user and password.
# - For a marketplace, give each store's `sellers`.
version: 1

urls:
  api: {test: "https://api.pagar.me/core/v5", live: "https://api.pagar.me/core/v5"}

supports:
  methods: [Visa, Mastercard, American Express, Elo, Hipercard, Pix, BankInvoice]
  currencies: [BRL]
  installments: 12
  split: [authorize, capture]

credentials:
  accountId: {role: account, help: "The account's id, acc_..."}
  secretKey: {role: secret, help: "The secret key, sk_..."}
  webhookBasic: {role: secret, help: "The webhooks' whole header: Basic, a space, and user:password in Base64"}
  sellers:
    role: setting
    required: false
    help: 'Recipients by VTEX seller id, as JSON text: {"store": "rp_1", "seller-a": "rp_2"}'

testCard: {number: "4000000000000010", declinedNumber: "4000000000000028"}

auth:
  basic: {user: $credentials.secretKey}

authorize:
  - &order
    request: POST /orders
    headers: {Idempotency-Key: $reference}
    json:
      <<: &sale
        code: $reference
        items:                          # the amount is the items' sum, so one item stands for the cart
          - code: $reference
            description: (clip("Order " + fallback($orderReference, $orderId), 60))
            amount: $amount.minor
            quantity: 1
        customer:
          name: (clip($buyer.name, 64))
          email: $buyer.email
          document: (replace($buyer.document, "[^0-9A-Za-z]", ""))
          type: (if (size(replace($buyer.document, "[^0-9A-Za-z]", "")) == 14) "company" else "individual")
          phones: >
            ({let phone = capture(digits($buyer.phone), "^(55)?(?<area>[0-9]{2})(?<number>[0-9]{8,9})$")
              "mobile_phone": if ($phone) {"country_code": "55", "area_code": $phone.area, "number": $phone.number}})
          address: &address
            line_1: (if ($buyer.address.street) join([for ([$buyer.address.number, $buyer.address.street, $buyer.address.neighborhood]) . if (.)], ", "))
            line_2: $buyer.address.complement
            zip_code: (digits($buyer.address.postalCode))
            city: $buyer.address.city
            state: $buyer.address.state
            country: $buyer.address.country
        ip: $buyer.ip
      payments:
        - payment_method: credit_card
          credit_card:
            operation_type: auth_only
            installments: $installments
            statement_descriptor: (plain($settings.softDescriptor, 13))
            card:
              number: $card.number
              holder_name: $card.holder
              exp_month: (number($card.month))
              exp_year: (number($card.year))
              cvv: $card.securityCode
              billing_address: *address
          split: &split >               # a seller that `sellers` lacks goes by VTEX's id, and is refused
            (if ($recipients) [for ($recipients) {
              "type": "flat",
              "amount": .amount.minor,
              "recipient_id": get-key(from-json(fallback($credentials.sellers, "{}")), .id, .id),
              "options": {"liable": .liableForChargebacks, "charge_processing_fee": .paysProcessingFee,
                          "charge_remainder_fee": .role == "marketplace"}
            } if (.amount.minor != 0)])
    read:
      id: .charges[0].id
      authorizationCode: .charges[0].last_transaction.acquirer_auth_code
      nsu: .charges[0].last_transaction.acquirer_nsu
      code: .charges[0].last_transaction.acquirer_return_code
      minorAmount: .charges[0].amount
    replies:                            # a decline is a 200, and a hold is a pending charge
      - approved: .charges[0].last_transaction.status == "authorized_pending_capture"
      - approved: .charges[0].status == "paid"
        captured: true
      - declined: .charges[0].status == "failed"
      - pending: .charges[0].last_transaction.status == "waiting_payment"
        pix: .charges[0].last_transaction.qr_code
      - pending: .charges[0].last_transaction.status == "generated"
        invoice: {url: ".charges[0].last_transaction.url", line: ".charges[0].last_transaction.line"}
      - pending: .charges[0].status == "processing"

  - <<: *order
    when: $method.kind == "pix"
    json:
      <<: *sale
      payments: [{payment_method: pix, pix: {expires_in: $expiresAt.inSeconds}, split: *split}]

  - <<: *order
    when: $method.kind == "invoice"
    json:
      <<: *sale
      payments: [{payment_method: boleto, boleto: {due_at: $expiresAt.iso}, split: *split}]

lookUp:
  - when: $charge.id
    request: GET /charges/{$charge.id}
    <<: &charge
      read:
        id: .id
        authorizationCode: .last_transaction.acquirer_auth_code
        nsu: .last_transaction.acquirer_nsu
        code: .last_transaction.acquirer_return_code
        minorAmount: .amount
      replies:
        - approved: .last_transaction.status == "authorized_pending_capture"
        - &voided {declined: .last_transaction.status == "voided", code: cancelled}
        - approved: .paid_amount > 0    # a Pix or an invoice may be paid with another amount
          minorAmount: (if (.payment_method == "credit_card") .amount else .paid_amount)
          captured: true
        - declined: contains(.status, ["failed", "canceled"])
        - pending: .last_transaction.status == "waiting_payment"
          pix: .last_transaction.qr_code
        - pending: .last_transaction.status == "generated"
          invoice: {url: .last_transaction.url, line: .last_transaction.line}
        - pending: contains(.status, ["pending", "processing"])
  - request: GET /charges?code={$reference}
    list: .data
    where: .code == $reference
    nextPage: &pages {when: $page.itemsSoFar < .paging.total, query: {page: $page.number + 1}}
    <<: *charge

capture:
  request: POST /charges/{$charge.id}/capture
  json: {amount: $amount.minor, split: *split}
  read: {id: .last_transaction.id, minorAmount: .paid_amount}
  replies:
    - approved: .status == "paid"
  lookUp:
    request: GET /charges/{$charge.id}
    read: {minorAmount: .paid_amount}
    replies:
      - absent: .last_transaction.status == "authorized_pending_capture"
      - *voided
      - {declined: .status == "canceled" and .paid_amount > 0, code: reversed}
      - approved: .paid_amount > 0
      - declined: contains(.status, ["failed", "canceled"])

cancel:
  when: $charge.captured.minor == 0     # on a paid charge this same call refunds everything
  request: DELETE /charges/{$charge.id}
  replies:
    - approved: .status == "canceled"
  lookUp:
    request: GET /charges/{$charge.id}
    replies:
      - approved: contains(.status, ["canceled", "failed"])
      - absent: contains(.status, ["pending", "processing"])
      - {declined: 'contains(.status, ["paid", "underpaid", "overpaid"])', code: already-paid}

refund:
  request: DELETE /charges/{$charge.id}
  json: {amount: $amount.minor, split: *split}
  read: {id: .last_transaction.id, minorAmount: .last_transaction.amount}
  replies:
    - approved: contains(.last_transaction.status, ["refunded", "partial_refunded"])
    - pending: .last_transaction.status == "pending_refund"
  lookUp:                               # a refund carries no reference, so it is told by its amount
    request: GET /charges/{$charge.id}/transactions?size=100
    list: .data
    where: contains(.status, ["refunded", "partial_refunded", "pending_refund"]) and .amount == $amount.minor
    nextPage: *pages
    read: {id: .id, minorAmount: .amount}
    replies:
      - approved: contains(.status, ["refunded", "partial_refunded"])
      - pending: .status == "pending_refund"

totals:
  request: GET /charges/{$charge.id}
  read: {units: minor, held: 0, captured: 0, refunded: 0}
  replies:
    - found: .last_transaction.status == "authorized_pending_capture"
      held: .amount
    - found: .last_transaction.status == "voided"
    - found: .paid_amount > 0
      captured: .paid_amount
      refunded: (fallback(.canceled_amount, 0))
    - found: contains(.status, ["failed", "canceled"])

replies:
  - unknown: $status == 409 or $status == 412     # the wrong state, so the charge is read
  - declined: ($status == 400 or $status == 422) and .errors
    code: invalid-request
  - blocked: $status == 400 or $status == 403
  - unauthorized: $status == 401 or $status == 403
  - tryLater: $status == 429

webhooks:
  verify: {token: $credentials.webhookBasic, given: $headers.Authorization}
  read: {eventId: .id, chargeId: .data.id, minorAmount: .data.paid_amount, currency: .data.currency}
  events:
    - approved: contains(.type, ["charge.paid", "charge.underpaid", "charge.overpaid"]) and .data.payment_method != "credit_card"
      captured: true
    - chargeback: .type == "charge.chargedback"
    - lookUp: starts-with(.type, "charge.")

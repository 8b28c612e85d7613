# Mercado Pago's Payments API in Brazil: credit cards, Pix and invoices.
# Written from its documents and never run against it: examine it with `cardlane sandbox pay`.
#
# - Test and live share one host, so the access token alone decides whether money is real.
# - In your application's Webhooks, send "Payments" to {publicUrl}/webhooks/{acquirer}/{merchant}.
# - There is no split: this API divides a payment only under the seller's own access token.
version: 1

urls:
  api: {test: "https://api.mercadopago.com", live: "https://api.mercadopago.com"}

supports:
  methods: [Visa, Mastercard, American Express, Elo, Hipercard, Pix, BankInvoice]
  currencies: [BRL]                     # no request names one; the account's country decides
  installments: 12

credentials:
  userId: {role: account, help: The account's user id}
  accessToken: {role: secret, help: The application's access token}
  webhookSecret: {role: secret, help: The secret signature of the application's webhooks}

# The sandbox decides by the holder's name.
testCard: {number: "4235647728025682", expiry: 11/2030, csc: "123", holder: APRO, declinedHolder: OTHE}

auth:
  headers: {Authorization: "Bearer {$credentials.accessToken}"}

authorize:
  - request: POST /v1/card_tokens
    json:
      card_number: $card.number
      security_code: $card.securityCode
      expiration_month: (number($card.month))
      expiration_year: (number($card.year))
      cardholder:
        name: $card.holder
        identification: &identification >
          ({let id = replace($buyer.document, "[^0-9A-Za-z]", "")
            "type": if ($id) (if (size($id) == 14) "CNPJ" else "CPF"), "number": $id})
    replies:
      - next: .status == "active"
    then:
      request: POST /v1/payments
      headers: &headers {X-Idempotency-Key: $reference, X-meli-session-id: $deviceFingerprint}
      json:
        token: $previous.id
        payment_method_id: >
          (get-key({"Visa": "visa", "Mastercard": "master", "American Express": "amex", "Elo": "elo",
                    "Hipercard": "hipercard"}, $method.name))
        installments: $installments
        capture: false
        statement_descriptor: (plain($settings.softDescriptor, 13))
        <<: &payment
          transaction_amount: $amount.major     # in reais: 1990 would charge R$ 1.990,00
          external_reference: $reference
          description: (clip("Order " + fallback($orderReference, $orderId), 60))
          payer: &payer
            email: $buyer.email
            first_name: $buyer.firstName
            last_name: $buyer.lastName
            identification: *identification
          additional_info:
            items: >
              ([for ($cart.items) {"id": .id, "title": clip(.name, 150), "category_id": .categoryId,
                                   "quantity": ceiling(.quantity), "unit_price": .price.major}])
      read: &details
        id: .id
        authorizationCode: .authorization_code
        code: .status_detail
        majorAmount: .transaction_amount
      replies: &states
        - approved: .status == "authorized"
        - approved: contains(.status, ["approved", "refunded", "in_mediation", "charged_back"])
          captured: true
        - declined: .status == "rejected"
        - &lapsed {declined: .status == "cancelled" and .status_detail == "expired", code: expired}
        - &cancelled {declined: .status == "cancelled", code: cancelled}
        - pending: .status == "pending" and .point_of_interaction.transaction_data.qr_code
          pix: .point_of_interaction.transaction_data.qr_code
        - pending: .status == "pending" and .transaction_details.external_resource_url
          invoice:
            url: .transaction_details.external_resource_url
            line: .transaction_details.digitable_line
            barCode: .barcode.content
        - pending: contains(.status, ["pending", "in_process"])

  - when: $method.kind == "pix"
    request: POST /v1/payments
    headers: *headers
    json:
      <<: *payment
      payment_method_id: pix
      date_of_expiration: &expiry >
        (format-time($expiresAt.seconds, "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "America/Sao_Paulo"))
    read: *details
    replies: *states

  - when: $method.kind == "invoice"
    request: POST /v1/payments
    headers: *headers
    json:
      <<: *payment
      payment_method_id: bolbradesco
      date_of_expiration: *expiry
      payer:
        <<: *payer
        address:
          zip_code: (digits($buyer.address.postalCode))
          street_name: $buyer.address.street
          street_number: $buyer.address.number
          neighborhood: $buyer.address.neighborhood
          city: $buyer.address.city
          federal_unit: $buyer.address.state
    read: *details
    replies: *states

lookUp:
  - when: $charge.id                    # the search may lag
    request: GET /v1/payments/{$charge.id}
    read: *details
    replies: *states
  - request: GET /v1/payments/search?sort=date_created&criteria=desc&external_reference={$reference}
    list: .results
    where: .external_reference == $reference
    nextPage: {when: $page.itemsSoFar < .paging.total, query: {offset: $page.itemsSoFar}}
    read: *details
    replies: *states

capture:
  request: PUT /v1/payments/{$charge.id}
  json: {capture: true, transaction_amount: $amount.major}
  read: {majorAmount: .transaction_amount}
  replies:
    - approved: .status == "approved"
    - pending: .status == "in_process"
  lookUp:
    request: GET /v1/payments/{$charge.id}
    read: {majorAmount: .transaction_amount}
    replies:
      - approved: contains(.status, ["approved", "in_mediation", "charged_back"])
      - absent: .status == "authorized"
      - pending: .status == "in_process"
      - {declined: .status == "refunded", code: reversed}
      - *lapsed
      - *cancelled

cancel:
  request: PUT /v1/payments/{$charge.id}
  json: {status: cancelled}
  replies:
    - approved: .status == "cancelled"
  lookUp:
    request: GET /v1/payments/{$charge.id}
    replies:
      - approved: contains(.status, ["cancelled", "rejected"])
      - absent: contains(.status, ["authorized", "pending", "in_process"])
      - {declined: 'contains(.status, ["approved", "refunded"])', code: already-paid}

refund:
  request: POST /v1/payments/{$charge.id}/refunds
  headers: {X-Idempotency-Key: $reference}
  json: {amount: $amount.major}         # with no amount it refunds everything
  read: &refund {id: .id, majorAmount: .amount}
  replies: &refund-states
    - approved: .status == "approved"
    - pending: .status == "in_process"
    - declined: .status == "rejected"
  lookUp:                               # a refund carries no reference, so it is told by its amount
    request: GET /v1/payments/{$charge.id}/refunds
    list: .
    where: .amount == $amount.major
    read: *refund
    replies: *refund-states

totals:
  request: GET /v1/payments/{$charge.id}
  read: {units: major, held: 0, captured: 0, refunded: 0}
  replies:
    - found: .status == "authorized"
      held: .transaction_amount
    - found: contains(.status, ["approved", "refunded", "in_mediation", "charged_back"])
      captured: .transaction_amount
      refunded: .transaction_amount_refunded
      refunds: '([for (.refunds) {"id": .id, "amount": .amount} if (.status == "approved")])'
    - found: contains(.status, ["cancelled", "rejected"])

replies:
  # A repeat within a minute, a failed call to its gateway, and "not in this state" twice.
  - unknown: contains(string(.cause[0].code), ["2001", "2004", "2018", "2063"])
    code: .cause[0].code
  # A live token in a test, and test and live users mixed.
  - unauthorized: $status == 400 and contains(string(.cause[0].code), ["3", "2034"])
    code: .cause[0].code
  - declined: $status == 400 and .cause[0].code
    code: .cause[0].code
  - blocked: $status == 400 or $status == 403
  - unauthorized: $status == 401 or $status == 403
  - tryLater: $status == 429

webhooks:                               # the body is not signed, so an event only prompts a look-up
  verify:
    hmac:
      key: $credentials.webhookSecret
      over: >-
        ("id:" + lowercase(string(.data.id)) + ";"
          + (if ($headers.X-Request-Id) "request-id:" + $headers.X-Request-Id + ";" else "")
          + "ts:" + capture($headers.X-Signature, "ts=(?<ts>[0-9]+)").ts + ";")
    given: capture($headers.X-Signature, "v1=(?<hex>[0-9a-f]+)").hex
  events:
    - {lookUp: .type == "payment", chargeId: .data.id}

# e.Rede's API v2 as a mapping. It passes the same contract suite as `adapter: rede`.
version: 1

urls:
  api:
    test: https://sandbox-erede.useredecloud.com.br
    live: https://api.userede.com.br/erede
  token:
    test: https://rl7-sandbox-api.useredecloud.com.br/oauth2/token
    live: https://api.userede.com.br/redelabs/oauth2/token

supports:
  methods: [Visa, Mastercard, American Express, Elo, Hipercard, Hiper, Diners, JCB,
    Visa Electron, Maestro, Mastercard Debit, VirtualDebitElo]
  currencies: [BRL]
  installments: 12
  wallets: true

credentials:
  clientId: {role: account, help: The merchant number (PV) without leading zeros}
  clientSecret: {role: secret, help: The integration key}

auth:
  oauth: {client: $credentials.clientId, secret: $credentials.clientSecret}

authorize:
  - when: $method.kind == "debit" and not($verificationOnly)
    request: POST /v2/transactions
    json:
      <<: &card
        reference: $reference
        amount: (if ($verificationOnly) 0 else $amount.minor)
        cardNumber: $card.number
        cardholderName: $card.holder
        securityCode: $card.securityCode
        expirationMonth: (number($card.month))
        expirationYear: (number($card.year))
        tokenCryptogram: $card.wallet.cryptogram
        softDescriptor: (plain($settings.softDescriptor, 18))
      kind: debit
      capture: true
      threeDSecure:
        embedded: true
        onFailure: decline
        ipAddress: (clip($buyer.ip, 45))
        userAgent: Mozilla/5.0          # required, and VTEX passes no browser data
        device: {colorDepth: 24, deviceType3ds: BROWSER, javaEnabled: false, language: pt-BR,
          screenHeight: 500, screenWidth: 500, timeZoneOffset: 3}
      urls:
        - {kind: threeDSecureSuccess, url: $returnUrl}
        - {kind: threeDSecureFailure, url: $returnUrl}
    read: &ids {id: .tid, nsu: .nsu, authorizationCode: .authorizationCode}
    replies: &verdicts
      - approved: .returnCode == "00"
        minorAmount: .amount
        captured: $method.kind == "debit"
      - approved: .returnCode == "174"  # a card check, which holds nothing
        minorAmount: 0
      - pending: .returnCode == "220"
        redirect: .threeDSecure.url
      - declined: >
          contains(number(.returnCode, 0), [53, 56, 58, 64, 69, 72, 79, 80, 82, 83, 84, 86, 101, 102,
            103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116, 118, 119, 121, 123,
            124, 170, 172, 175, 202, 204])
        code: .returnCode
  - request: POST /v2/transactions
    json:
      <<: *card
      kind: (if ($method.kind == "debit") "debit" else "credit")
      capture: false
      installments: (if ($installments > 1 and not($verificationOnly)) $installments)
    read: *ids
    replies: *verdicts

lookUp:
  - when: $charge.id                    # a search by reference reaches back only 60 days
    request: GET /v2/transactions/{$charge.id}
    <<: &transaction
      read:
        id: .authorization.tid
        nsu: .authorization.nsu
        authorizationCode: .authorization.authorizationCode
        code: .authorization.returnCode
        minorAmount: (if (.authorization.returnCode == "174") 0 else .authorization.amount)
        captured: .capture
      replies:
        - absent: .returnCode == "78"
        - declined: .authorization.status == "Denied"
        - declined: .authorization.status == "Canceled" and $charge.captured.minor == 0
          code: cancelled
        - approved: contains(.authorization.returnCode, ["00", "174"])
        - pending: .authorization.status == "Pending"
  - request: GET /v2/transactions?reference={$reference}
    <<: *transaction

capture:
  request: PUT /v2/transactions/{$charge.id}
  json: {amount: $amount.minor}
  read: {id: .nsu, code: .returnCode}
  replies:
    - approved: .returnCode == "00"
    - declined: .returnCode == "173"
      code: expired                     # says that the hold is gone
    - declined: contains(.returnCode, ["49", "78"])
  lookUp:
    request: GET /v2/transactions/{$charge.id}
    read: {id: .capture.nsu, minorAmount: .capture.amount}
    replies:
      - declined: >
          .capture and (.authorization.status == "Canceled"
            or sum([for (if (.refunds) .refunds else []) .amount if (.status != "Denied")]) == .capture.amount)
        code: reversed
      - approved: .capture.amount
      - declined: contains(.authorization.status, ["Canceled", "Denied"])
        code: cancelled
      - absent: contains(.authorization.status, ["Approved", "Pending"])

refund: &refund
  request: POST /v2/transactions/{$charge.id}/refunds
  json: {amount: $amount.minor}
  read: {id: .refundId, code: .returnCode}
  replies:
    - approved: .returnCode == "359"
    - pending: .returnCode == "360"
    - unknown: .returnCode == "355" and $operation.kind == "cancel"
    - declined: .returnCode == "173" and $operation.kind == "cancel"
      code: expired
    - declined: contains(number(.returnCode, 0), [78, 351, 353, 354, 355, 357, 358, 363, 365, 373, 374])
  lookUp:
    request: GET /v2/transactions/{$charge.id}/refunds
    list: .refunds
    where: .amount == $amount.minor     # a refund carries no reference of ours
    read: {id: .refundId}
    replies:
      - approved: .status == "Done"
      - pending: .status == "Processing"
      - declined: .status == "Denied"
      - absent: .returnCode == "369" and not($operation.id)

cancel:
  <<: *refund
  lookUp:
    request: GET /v2/transactions/{$charge.id}
    replies:
      - approved: contains(.authorization.status, ["Canceled", "Denied"])
      - pending: any([for (.refunds) .status == "Processing"])
      - declined: .capture
        code: already-captured
      - absent: contains(.authorization.status, ["Approved", "Pending"])

totals:
  request: GET /v2/transactions/{$charge.id}
  read: {units: minor, held: 0, captured: 0}
  replies:
    - unknown: any([for (.refunds) not(contains(.status, ["Done", "Processing", "Denied"]))])
    - found: .capture and .authorization.status == "Canceled"
      captured: .capture.amount
      refunded: .capture.amount
      refunds: &refunds >
        ([for (if (.refunds) .refunds else []) {"id": .refundId, "amount": .amount} if (.status != "Denied")])
    - found: .capture
      captured: .capture.amount
      refunds: *refunds
    - unknown: $charge.captured.minor > 0
    - found: contains(.authorization.status, ["Canceled", "Denied"]) or .authorization.returnCode == "174"
      refunded: 0                       # Rede lists a voided hold as a refund, which it is not
    - found: .authorization.returnCode == "00"
      held: .authorization.amount
      refunded: 0

replies:
  - declined: >
      contains(number(.returnCode, 0), [1, 2, 3, 4, 5, 15, 16, 19, 20, 21, 27, 31, 32, 33, 35, 36,
        37, 38, 39, 40, 41, 46, 47, 48, 50, 54, 55, 59, 61, 70, 71, 73, 76, 100, 132, 133, 151, 154,
        155, 156, 157, 158, 159, 160, 161, 167, 169, 176, 250, 251, 252, 253, 254, 255, 256, 257,
        258, 259, 260, 261, 269, 1002, 1003, 1018, 1019, 1020, 1021, 1023, 1027, 1028, 1029, 1030,
        1031, 1032, 1033, 1034, 1035, 1036, 1037, 1038, 3000, 3001, 3002, 3003, 3004, 3005, 3006,
        3007, 3008, 3009, 3010, 3011, 3012, 3013, 3014, 3015, 3016, 3017, 3018, 3019, 3020, 3021,
        3028, 3029, 3030, 3034, 3035, 3052, 3053, 3054, 3055, 3056, 3064, 3065, 3066, 3067, 3068,
        3069, 3070, 3119, 3132, 3133, 4005, 4006, 4007, 4008])
    code: .returnCode
    message: The acquirer rejected the request as invalid
  - unauthorized: contains(number(.returnCode, 0), [24, 25, 26, 51, 57, 63, 65, 88, 89, 203, 898, 3301, 4030])
    code: .returnCode
  - tryLater: $status == 429 or contains(.returnCode, ["368", "371"])
  - blocked: ($status == 400 or $status == 403) and not(.returnCode)
  - unauthorized: $status == 401 or $status == 403

webhooks:
  events:
    - {lookUp: .type == "refund", of: refund, chargeId: .tid}

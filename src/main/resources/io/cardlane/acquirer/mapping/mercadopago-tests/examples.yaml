# Replies made up after the vendor's documents. Run them with: cardlane mapping test
# `cardlane sandbox pay --save` adds those of your own sandbox beside them.
cases:
  - name: a card becomes a token, and the token a hold
    step: authorize
    calls:
      - &token
        request: POST /v1/card_tokens
        body:
          card_number: $card.number
          expiration_month: 1
          cardholder: {name: $card.holder, identification: {type: CPF, number: "12345678909"}}
        reply: {status: 201, body: {id: 9f1c07d2, status: active}}
      - request: POST /v1/payments
        headers: {X-Idempotency-Key: TESTPAYMENT00001}
        body:
          token: 9f1c07d2
          payment_method_id: visa
          capture: false
          transaction_amount: 19.90
          external_reference: TESTPAYMENT00001
          additional_info: {items: [{title: Atlas de bolso, quantity: 1, unit_price: 19.90}]}
        reply:
          status: 201
          body: &held
            id: 41000000001
            status: authorized
            status_detail: pending_capture
            authorization_code: "204817"
            external_reference: TESTPAYMENT00001
            transaction_amount: 19.9
    expect: {outcome: approved, id: "41000000001", amount: 19.90, captured: false, authorizationCode: "204817"}

  - name: a decline is a 201
    step: authorize
    calls:
      - *token
      - request: POST /v1/payments
        reply: {status: 201, body: &rejected {<<: *held, status: rejected, status_detail: cc_rejected_other_reason}}
    expect: {outcome: declined, code: cc_rejected_other_reason}

  - name: a number that is no card's gets no token
    step: authorize
    calls:
      - {request: POST /v1/card_tokens, reply: {status: 400, body: {error: bad_request, cause: [{code: "3016"}]}}}
    expect: {outcome: declined, code: "3016"}

  - name: a repeat within a minute may have been paid
    step: authorize
    calls:
      - *token
      - {request: POST /v1/payments, reply: {status: 400, body: {error: bad_request, cause: [{code: 2001}]}}}
    expect: {outcome: unknown}

  - name: a wrong access token denies no shopper
    step: authorize
    calls:
      - {request: POST /v1/card_tokens, reply: {status: 401, body: {error: unauthorized, cause: []}}}
    expect: {outcome: not-sent}

  - name: a Pix waits with its code
    step: authorize
    given: {method: Pix}
    calls:
      - request: POST /v1/payments
        body: {payment_method_id: pix, transaction_amount: 19.90, date_of_expiration: "2030-01-15T09:30:00.000-03:00"}
        reply:
          status: 201
          body: &pix
            id: 41000000002
            status: pending
            external_reference: TESTPAYMENT00001
            transaction_amount: 19.9
            point_of_interaction: {transaction_data: {qr_code: 00020126360014br.gov.bcb.pix}}
    expect: {outcome: pending, id: "41000000002", pix: 00020126360014br.gov.bcb.pix}

  - name: an invoice waits with its line
    step: authorize
    given: {method: BankInvoice}
    calls:
      - request: POST /v1/payments
        body: {payment_method_id: bolbradesco, payer: {first_name: Maria, address: {zip_code: "50060000", federal_unit: PE}}}
        reply:
          status: 201
          body:
            id: 41000000003
            status: pending
            barcode: {content: "23791100000000100001234090000000000100012340"}
            transaction_details:
              external_resource_url: https://invoices.example/1
              digitable_line: "23791234059000000000101000123404110000000010000"
    expect:
      outcome: pending
      invoice: {url: "https://invoices.example/1", line: "23791234059000000000101000123404110000000010000"}

  - name: a hold is found by its reference
    step: lookUp
    calls:
      - request: &search GET /v1/payments/search?sort=date_created&criteria=desc&external_reference=TESTPAYMENT00001
        reply: {body: {paging: {total: 1}, results: [*held]}}
    expect: {outcome: approved, id: "41000000001", captured: false}

  - name: a Pix whose reply was lost is found with its code
    step: lookUp
    given: {method: Pix}
    calls: [{request: *search, reply: {body: {paging: {total: 1}, results: [*pix]}}}]
    expect: {outcome: pending, pix: 00020126360014br.gov.bcb.pix}

  - name: a payment that never arrived is absent
    step: lookUp
    calls: [{request: *search, reply: {body: {paging: {total: 0}, results: []}}}]
    expect: {outcome: absent}

  - name: a decline is read by its id
    step: lookUp
    given: &known {charge: {id: "41000000001"}}
    calls: [{request: &read GET /v1/payments/41000000001, reply: {body: *rejected}}]
    expect: {outcome: declined, code: cc_rejected_other_reason}

  - name: a paid Pix is captured
    step: lookUp
    given: {method: Pix, charge: {id: "41000000002"}}
    calls: [{request: GET /v1/payments/41000000002, reply: {body: {<<: *pix, status: approved}}}]
    expect: {outcome: approved, amount: 19.90, captured: true}

  - name: a part is captured
    step: capture
    given: &part {amount: 12.50, charge: {id: "41000000001", amount: 19.90}}
    calls:
      - request: PUT /v1/payments/41000000001
        body: {capture: true, transaction_amount: 12.50}
        reply: {body: &taken {<<: *held, status: approved, status_detail: accredited, transaction_amount: 12.5}}
    expect: {outcome: approved, amount: 12.50}

  - name: a capture is found
    step: capture.lookUp
    given: *part
    calls: [{request: *read, reply: {body: *taken}}]
    expect: {outcome: approved, amount: 12.50}

  - name: a capture that never arrived is absent
    step: capture.lookUp
    given: *part
    calls: [{request: *read, reply: {body: *held}}]
    expect: {outcome: absent}

  - name: a lapsed hold takes no capture
    step: capture.lookUp
    given: *part
    calls: [{request: *read, reply: {body: {<<: *held, status: cancelled, status_detail: expired}}}]
    expect: {outcome: declined, code: expired}

  - name: a hold is cancelled
    step: cancel
    given: *known
    calls:
      - request: PUT /v1/payments/41000000001
        body: {status: cancelled}
        reply: {body: &cancelled {<<: *held, status: cancelled, status_detail: by_collector}}
    expect: {outcome: approved}

  - name: a cancel in the wrong state is looked up
    step: cancel
    given: *known
    calls: [{request: PUT /v1/payments/41000000001, reply: {status: 400, body: {cause: [{code: 2018}]}}}]
    expect: {outcome: unknown}

  - name: a cancel is found
    step: cancel.lookUp
    given: *known
    calls: [{request: *read, reply: {body: *cancelled}}]
    expect: {outcome: approved}

  - name: a part is refunded
    step: refund
    given: &refunding {amount: 5.10, charge: {id: "41000000001", amount: 19.90, captured: 12.50}}
    calls:
      - request: POST /v1/payments/41000000001/refunds
        headers: {X-Idempotency-Key: TESTOPERATION001}
        body: {amount: 5.10}
        reply: {status: 201, body: &refund {id: 7001, amount: 5.1, status: approved}}
    expect: {outcome: approved, id: "7001", amount: 5.10}

  - name: a refund of too much is refused
    step: refund
    given: *refunding
    calls: [{request: POST /v1/payments/41000000001/refunds, reply: {status: 400, body: {cause: [{code: 2072}]}}}]
    expect: {outcome: declined, code: "2072"}

  - name: a refund is told by its amount
    step: refund.lookUp
    given: *refunding
    calls: &refunds
      - request: GET /v1/payments/41000000001/refunds
        reply: {body: [{id: 7000, amount: 2, status: approved}, *refund]}
    expect: {outcome: approved, id: "7001"}

  - name: an equal refund that is already booked is not this one
    step: refund.lookUp
    given: {<<: *refunding, claimedIds: ["7001"]}
    calls: *refunds
    expect: {outcome: absent}

  - name: the totals list each refund
    step: totals
    given: *known
    calls: [{request: *read, reply: {body: {<<: *taken, transaction_amount_refunded: 5.1, refunds: [*refund]}}}]
    expect: {outcome: found, held: 0, captured: 12.50, refunded: 5.10, refunds: {"7001": 5.10}}

  - name: an unknown id has no totals
    step: totals
    given: *known
    calls: [{request: *read, reply: {status: 404, body: {error: not_found, cause: [{code: 2000}]}}}]
    expect: {outcome: unknown}

  - name: the credentials work
    step: probe
    calls:
      - request: GET /v1/payments/search?sort=date_created&criteria=desc&external_reference=CARDLANEPROBE
        reply: {body: {paging: {total: 0}, results: []}}
    expect: {outcome: approved}

  - name: a signed webhook prompts a look-up
    step: webhook
    webhook:
      headers: &signed
        X-Request-Id: req-1
        X-Signature: ts=1894708800,v1=0f00cb62628a48bffa975ec85cf3955ac37e1e082c72a68e9274e3432f5cc5d3
      body: {id: 1, type: payment, action: payment.updated, data: {id: "41000000002"}}
    expect: {outcome: lookUp, chargeId: "41000000002"}

  - name: its signature does not serve another payment
    step: webhook
    webhook: {headers: *signed, body: {id: 1, type: payment, data: {id: "41000000009"}}}
    expect: {outcome: rejected}

# Replies made up after the vendor's documents. Run them with: cardlane mapping test
# `cardlane sandbox pay --save` adds those of your own sandbox beside them.
cases:
  - name: a hold is a pending charge
    step: authorize
    calls:
      - request: POST /orders
        headers: {Idempotency-Key: TESTPAYMENT00001}
        body:
          code: TESTPAYMENT00001
          items: [{amount: 1990, quantity: 1}]
          customer:
            type: individual
            phones: {mobile_phone: {country_code: "55", area_code: "81", number: "999990000"}}
            address: {line_1: "210, Rua das Acácias, Boa Vista", zip_code: "50060000", country: BR}
          payments:
            - credit_card: {operation_type: auth_only, card: {number: $card.number, exp_month: 1}}
              split: null
        reply:
          body:
            id: or_1
            status: pending
            charges:
              - &held
                id: ch_1
                code: TESTPAYMENT00001
                amount: 1990
                status: pending
                payment_method: credit_card
                last_transaction: {id: tran_1, status: authorized_pending_capture, acquirer_auth_code: "204817", acquirer_nsu: "55"}
    expect: {outcome: approved, id: ch_1, amount: 19.90, captured: false, authorizationCode: "204817", nsu: "55"}

  - name: a decline is a 200
    step: authorize
    calls:
      - request: POST /orders
        reply:
          body:
            status: failed
            charges: [&failed {<<: *held, status: failed, last_transaction: {status: not_authorized, acquirer_return_code: "1000"}}]
    expect: {outcome: declined, code: "1000"}

  - name: an invalid order is refused
    step: authorize
    calls: [{request: POST /orders, reply: &invalid {status: 422, body: {message: The request is invalid., errors: {amount: [wrong]}}}}]
    expect: {outcome: declined, code: invalid-request}

  - name: an order that failed midway is looked up
    step: authorize
    calls: [{request: POST /orders, reply: {status: 412, body: {message: The request failed.}}}]
    expect: {outcome: unknown}

  - name: too many requests deny no shopper
    step: authorize
    calls: [{request: POST /orders, reply: {status: 429}}]
    expect: {outcome: not-sent}

  - name: a Pix waits with its code
    step: authorize
    given: {method: Pix}
    calls:
      - request: POST /orders
        body: {payments: [{payment_method: pix, pix: {expires_in: 1800}}]}
        reply:
          body:
            charges:
              - &pix
                <<: *held
                payment_method: pix
                last_transaction: {status: waiting_payment, qr_code: 00020126360014br.gov.bcb.pix}
    expect: {outcome: pending, id: ch_1, pix: 00020126360014br.gov.bcb.pix}

  - name: an invoice is split among the store's sellers
    step: authorize
    given:
      method: BankInvoice
      credentials: {sellers: '{"store": "rp_1", "seller-a": "rp_2"}'}
      create:
        recipients:
          - {id: store, role: marketplace, amount: 4.90, chargeProcessingFee: true, chargebackLiable: true}
          - {id: seller-a, role: seller, amount: 15.00, chargeProcessingFee: false, chargebackLiable: false}
    calls:
      - request: POST /orders
        body:
          payments:
            - boleto: {due_at: "2030-01-15T12:30:00Z"}
              split:
                - {type: flat, amount: 490, recipient_id: rp_1, options: {liable: true, charge_remainder_fee: true}}
                - {type: flat, amount: 1500, recipient_id: rp_2, options: {liable: false, charge_remainder_fee: false}}
        reply:
          body:
            charges:
              - <<: *held
                payment_method: boleto
                last_transaction: {status: generated, url: "https://invoices.example/1", line: "23791234059000000000101000123404110000000010000"}
    expect:
      outcome: pending
      invoice: {url: "https://invoices.example/1", line: "23791234059000000000101000123404110000000010000"}

  - name: a hold is found by its reference
    step: lookUp
    calls:
      - request: &search GET /charges?code=TESTPAYMENT00001
        reply: {body: {data: [*held], paging: {total: 1}}}
    expect: {outcome: approved, id: ch_1, captured: false}

  - name: a Pix whose reply was lost is found with its code
    step: lookUp
    given: {method: Pix}
    calls: [{request: *search, reply: {body: {data: [*pix], paging: {total: 1}}}}]
    expect: {outcome: pending, pix: 00020126360014br.gov.bcb.pix}

  - name: a payment that never arrived is absent
    step: lookUp
    calls: [{request: *search, reply: &nothing {body: {data: [], paging: {total: 0}}}}]
    expect: {outcome: absent}

  - name: a decline is read by its id
    step: lookUp
    given: &known {charge: {id: ch_1}}
    calls: [{request: &read GET /charges/ch_1, reply: {body: *failed}}]
    expect: {outcome: declined, code: "1000"}

  - name: an underpaid invoice states what was paid
    step: lookUp
    given: {method: BankInvoice, charge: {id: ch_1}}
    calls:
      - request: *read
        reply: {body: {<<: *held, status: underpaid, payment_method: boleto, paid_amount: 1000, last_transaction: {status: underpaid}}}
    expect: {outcome: approved, amount: 10.00, captured: true}

  - name: a part is captured
    step: capture
    given: &part {amount: 12.00, charge: {id: ch_1, amount: 19.90}}
    calls:
      - request: POST /charges/ch_1/capture
        body: {amount: 1200}
        reply: {body: &taken {<<: *held, status: paid, paid_amount: 1200, last_transaction: {id: tran_2, status: partial_capture}}}
    expect: {outcome: approved, amount: 12.00}

  - name: a capture is found
    step: capture.lookUp
    given: *part
    calls: [{request: *read, reply: {body: *taken}}]
    expect: {outcome: approved, amount: 12.00}

  - name: a capture that never arrived is absent
    step: capture.lookUp
    given: *part
    calls: [{request: *read, reply: {body: *held}}]
    expect: {outcome: absent}

  - name: a hold is cancelled
    step: cancel
    given: *known
    calls:
      - request: DELETE /charges/ch_1
        reply: {body: &voided {<<: *held, status: canceled, canceled_amount: 1990, last_transaction: {id: tran_2, status: voided}}}
    expect: {outcome: approved}

  - name: a paid charge is never cancelled, which would refund it
    step: cancel
    given: {charge: {id: ch_1, captured: 12.00}}
    expect: {outcome: declined}

  - name: a cancel is found
    step: cancel.lookUp
    given: *known
    calls: [{request: *read, reply: {body: *voided}}]
    expect: {outcome: approved}

  - name: a part is refunded
    step: refund
    given: &refunding {amount: 5.10, charge: {id: ch_1, amount: 19.90, captured: 12.00}}
    calls:
      - request: DELETE /charges/ch_1
        body: {amount: 510}
        reply:
          body: &refunded
            <<: *taken
            canceled_amount: 510
            last_transaction: &refund {id: tran_3, status: partial_refunded, amount: 510}
    expect: {outcome: approved, id: tran_3, amount: 5.10}

  - name: a refund of too much is refused
    step: refund
    given: *refunding
    calls: [{request: DELETE /charges/ch_1, reply: *invalid}]
    expect: {outcome: declined}

  - name: a refund is told by its amount
    step: refund.lookUp
    given: *refunding
    calls:
      - request: &transactions GET /charges/ch_1/transactions?size=100
        reply: {body: {data: [*refund, &capture {id: tran_2, status: partial_capture, amount: 510}], paging: {total: 2}}}
    expect: {outcome: approved, id: tran_3}

  - name: it is absent only after the last page
    step: refund.lookUp
    given: {<<: *refunding, claimedIds: [tran_3]}
    calls:
      - {request: *transactions, reply: {body: {data: [*refund], paging: {total: 2}}}}
      - {request: "GET /charges/ch_1/transactions?size=100&page=2", reply: {body: {data: [*capture], paging: {total: 2}}}}
    expect: {outcome: absent}

  - name: the totals show a refund
    step: totals
    given: *known
    calls: [{request: *read, reply: {body: *refunded}}]
    expect: {outcome: found, held: 0, captured: 12.00, refunded: 5.10}

  - name: a cancelled hold is no refund
    step: totals
    given: *known
    calls: [{request: *read, reply: {body: *voided}}]
    expect: {outcome: found, held: 0, captured: 0, refunded: 0}

  - name: an unknown id has no totals
    step: totals
    given: *known
    calls: [{request: *read, reply: {status: 404, body: {message: Charge not found.}}}]
    expect: {outcome: unknown}

  - name: the credentials work
    step: probe
    calls: [{request: "GET /charges?code=CARDLANEPROBE", reply: *nothing}]
    expect: {outcome: approved}

  - name: a webhook tells of a paid Pix
    step: webhook
    given: &hooks {credentials: {webhookBasic: Basic aG9va3M6cGFzcw==}}
    webhook:
      headers: &basic {Authorization: Basic aG9va3M6cGFzcw==}
      body: &paid {id: hook_1, type: charge.paid, data: {id: ch_1, payment_method: pix, paid_amount: 1990, currency: BRL}}
    expect: {outcome: approved, chargeId: ch_1, amount: 19.90, captured: true}

  - name: a refund in the dashboard prompts a look-up
    step: webhook
    given: *hooks
    webhook: {headers: *basic, body: {<<: *paid, type: charge.refunded}}
    expect: {outcome: lookUp, chargeId: ch_1}

  - name: a webhook with no password is rejected
    step: webhook
    given: *hooks
    webhook: {body: *paid}
    expect: {outcome: rejected}

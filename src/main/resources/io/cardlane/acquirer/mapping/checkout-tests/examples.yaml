# Replies made up after the vendor's documents. Run them with: cardlane mapping test
# `cardlane sandbox pay --save` adds those of your own sandbox beside them.
cases:
  - name: a card is authorised
    step: authorize
    calls:
      - request: POST /payments
        headers: {Cko-Idempotency-Key: TESTPAYMENT00001}
        body:
          source: {type: card, number: $card.number, expiry_month: 1, expiry_year: 2035}
          amount: 1990
          currency: BRL
          reference: TESTPAYMENT00001
          capture: false
          amount_allocations: null
        reply:
          status: 201
          body: &held
            id: pay_1
            reference: TESTPAYMENT00001
            amount: 1990
            approved: true
            status: Authorized
            auth_code: "731904"
            response_code: "10000"
            balances: {total_captured: 0, total_refunded: 0, available_to_capture: 1990}
    expect: {outcome: approved, id: pay_1, amount: 19.90, captured: false, authorizationCode: "731904"}

  - name: a decline is a 201
    step: authorize
    calls:
      - request: POST /payments
        reply: {status: 201, body: &declined {<<: *held, approved: false, status: Declined, response_code: "20051"}}
    expect: {outcome: declined, code: "20051"}

  - name: a challenge sends the shopper away
    step: authorize
    calls:
      - request: POST /payments
        reply: {status: 202, body: {id: pay_1, status: Pending, _links: {redirect: {href: "https://3ds.example/1"}}}}
    expect: {outcome: pending, id: pay_1, redirect: "https://3ds.example/1"}

  - name: a card check holds nothing
    step: authorize
    given: {create: {verificationOnly: true}}
    calls:
      - request: POST /payments
        body: {amount: 0}
        reply: {status: 201, body: {<<: *held, amount: 0, status: Card Verified}}
    expect: {outcome: approved, amount: 0}

  - name: yen have no decimals
    step: authorize
    given: {amount: 1990, currency: JPY}
    calls: [{request: POST /payments, body: {amount: 1990, currency: JPY}, reply: {status: 201, body: *held}}]
    expect: {outcome: approved, amount: 1990}

  - name: dinars have three
    step: authorize
    given: {amount: 1.990, currency: KWD}
    calls: [{request: POST /payments, body: {amount: 1990, currency: KWD}, reply: {status: 201, body: *held}}]
    expect: {outcome: approved, amount: 1.990}

  - name: Chilean pesos go in hundredths
    step: authorize
    given: {amount: 500, currency: CLP}
    calls: [{request: POST /payments, body: {amount: 50000}, reply: {status: 201, body: {<<: *held, amount: 50000}}}]
    expect: {outcome: approved, amount: 500}

  - name: a payment is split among the store's sellers
    step: authorize
    given:
      credentials: {sellers: '{"store": "ent_1", "seller-a": "ent_2"}'}
      create:
        recipients: [{id: store, role: marketplace, amount: 4.90}, {id: seller-a, role: seller, amount: 15.00}]
    calls:
      - request: POST /payments
        body: {amount_allocations: [{id: ent_1, amount: 490}, {id: ent_2, amount: 1500}]}
        reply: {status: 201, body: *held}
    expect: {outcome: approved}

  - name: an invalid number is refused
    step: authorize
    calls: [{request: POST /payments, reply: {status: 422, body: {error_type: request_invalid, error_codes: [card_number_invalid]}}}]
    expect: {outcome: declined, code: card_number_invalid}

  - name: a 429 may come while the first call runs
    step: authorize
    calls: [{request: POST /payments, reply: {status: 429}}]
    expect: {outcome: unknown}

  - name: a refused token denies no shopper
    step: authorize
    calls: [{request: POST /payments, reply: {status: 401}}]
    expect: {outcome: not-sent}

  - name: a hold is found by its reference
    step: lookUp
    calls:
      - request: &search GET /payments?reference=TESTPAYMENT00001
        reply: {body: {total_count: 1, data: [*held]}}
    expect: {outcome: approved, id: pay_1, captured: false}

  - name: a payment that never arrived is absent
    step: lookUp
    calls: [{request: *search, reply: &nothing {body: {total_count: 0, data: []}}}]
    expect: {outcome: absent}

  - name: a decline is read by its id
    step: lookUp
    given: &known {charge: {id: pay_1}}
    calls: [{request: &read GET /payments/pay_1, reply: {body: *declined}}]
    expect: {outcome: declined}

  - name: a capture is accepted, and not yet done
    step: capture
    given: &part {amount: 12.00, charge: {id: pay_1, amount: 19.90}}
    calls:
      - request: POST /payments/pay_1/captures
        headers: {Cko-Idempotency-Key: TESTOPERATION001}
        body: {amount: 1200, reference: TESTOPERATION001}
        reply: &accepted {status: 202, body: {action_id: act_2}}
    expect: {outcome: pending, id: act_2}

  - name: a capture is found by its reference
    step: capture.lookUp
    given: *part
    calls:
      - request: &actions GET /payments/pay_1/actions
        reply:
          body:
            - &action {id: act_2, type: Capture, amount: 1200, approved: true, reference: TESTOPERATION001}
            - &first {id: act_1, type: Authorization, amount: 1990, approved: true, reference: TESTPAYMENT00001}
    expect: {outcome: approved, id: act_2, amount: 12.00}

  - name: an accepted capture may still be refused
    step: capture.lookUp
    given: {<<: *part, operationId: act_2}
    calls: [{request: *actions, reply: {body: [{<<: *action, approved: false, response_code: "20051"}, *first]}}]
    expect: {outcome: declined, code: "20051"}

  - name: an accepted capture that is not listed yet is not absent
    step: capture.lookUp
    given: {<<: *part, operationId: act_2}
    calls: [{request: *actions, reply: {body: [*first]}}]
    expect: {outcome: unknown}

  - name: a void is accepted
    step: cancel
    given: *known
    calls: [{request: POST /payments/pay_1/voids, body: {reference: TESTOPERATION001}, reply: *accepted}]
    expect: {outcome: pending}

  - name: a void is found
    step: cancel.lookUp
    given: *known
    calls: [{request: *actions, reply: {body: [{<<: *action, type: Void, amount: 1990}, *first]}}]
    expect: {outcome: approved}

  - name: a refund is accepted
    step: refund
    given: &refunding {amount: 5.10, charge: {id: pay_1, amount: 19.90, captured: 12.00}}
    calls: [{request: POST /payments/pay_1/refunds, body: {amount: 510, reference: TESTOPERATION001}, reply: *accepted}]
    expect: {outcome: pending, id: act_2}

  - name: a refund of too much is refused
    step: refund
    given: *refunding
    calls: [{request: POST /payments/pay_1/refunds, reply: {status: 422, body: {error_codes: [refund_amount_exceeds_balance]}}}]
    expect: {outcome: declined}

  - name: a refund is found by its reference
    step: refund.lookUp
    given: *refunding
    calls: [{request: *actions, reply: {body: [{<<: *action, type: Refund, amount: 510}, *first]}}]
    expect: {outcome: approved, amount: 5.10}

  - name: a refund that never arrived is absent
    step: refund.lookUp
    given: *refunding
    calls: [{request: *actions, reply: {body: [*first]}}]
    expect: {outcome: absent}

  - name: the totals are its balances
    step: totals
    given: *known
    calls:
      - request: *read
        reply: {body: {<<: *held, balances: {total_captured: 1200, total_refunded: 510, available_to_capture: 0}}}
    expect: {outcome: found, held: 0, captured: 12.00, refunded: 5.10}

  - name: an unknown id has no totals
    step: totals
    given: *known
    calls: [{request: *read, reply: {status: 404}}]
    expect: {outcome: unknown}

  - name: the credentials work
    step: probe
    calls: [{request: "GET /payments?reference=CARDLANEPROBE", reply: *nothing}]
    expect: {outcome: approved}

  - name: a signed webhook confirms a capture
    step: webhook
    webhook:
      headers: &signed {Cko-Signature: f63d097577979c4446721f9f4bfc096c3b06099d4a11b329b267ed14f856fb8a}
      body: '{"id":"evt_1","type":"payment_captured","data":{"id":"pay_1","action_id":"act_2","reference":"TESTOPERATION001","amount":1200,"currency":"BRL"}}'
    expect: {outcome: approved, of: capture, chargeId: pay_1, id: act_2, amount: 12.00, operationReference: TESTOPERATION001}

  - name: its signature does not serve another body
    step: webhook
    webhook: {headers: *signed, body: &dispute {id: evt_2, type: dispute_received, data: {id: dsp_1, payment_id: pay_1, amount: 1200, currency: BRL}}}
    expect: {outcome: rejected}

  - name: a dispute names its payment in another field
    step: webhook
    webhook: {verify: false, body: *dispute}
    expect: {outcome: chargeback, chargeId: pay_1, amount: 12.00}

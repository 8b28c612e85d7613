# Prometheus rules for Cardlane, scraped under the job name "cardlane".
# docs/operating.md says what to do about each.
groups:
  - name: cardlane
    rules:
      # VTEX withholds card payments after five errors in five minutes, counted over all nodes.
      # 499 is a Gateway that stopped waiting.
      - alert: CardlaneCloseToContingencyMode
        expr: sum(increase(cardlane_answers_total{route=~"create|settle|cancel|refund", status=~"408|499|5.."}[5m])) >= 3
        labels: {severity: page}
        annotations:
          summary: Three or more errors to the Gateway in five minutes; five start Contingency Mode

      - alert: CardlaneUnknownForTooLong
        expr: max(cardlane_payments_unknown_oldest_seconds) > 900
        labels: {severity: page}
        annotations:
          summary: A call's result has been unknown for more than 15 minutes

      - alert: CardlaneDown
        expr: up{job="cardlane"} == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      - alert: CardlaneLedgerUnavailable
        expr: cardlane_ledger_up == 0
        for: 30s
        labels: {severity: page}
        annotations:
          summary: The ledger takes no writes, so no payment is sent

      - alert: CardlaneBreakerOpen
        expr: max by (acquirer, lane) (cardlane_egress_breaker_open) == 1
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.acquirer }} is failing on the {{ $labels.lane }} lane"

      - alert: CardlaneCardNumberReceived
        expr: sum(increase(cardlane_alerts_total{code="card-number-received"}[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: A request brought a card number in place of a token

      - alert: CardlaneAlertRaised
        expr: sum by (code) (increase(cardlane_alerts_total{code!~"card-number-received|breaker-open|ledger-unavailable|unknown-too-long"}[15m])) > 0
        labels: {severity: ticket}
        annotations:
          summary: "Cardlane raised {{ $labels.code }}"

      - alert: CardlanePaymentsNeedAttention
        expr: max(cardlane_payments_attention) > 0
        for: 1h
        labels: {severity: ticket}
        annotations:
          summary: Payments have waited an hour for an operator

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

      # A node that service discovery drops has no `up` series at all. The count is compared with the
      # most that lasted ten minutes, so that a rolling upgrade's extra node does not count.
      - alert: CardlaneNodeMissing
        expr: count(up{job="cardlane"}) < max_over_time(min_over_time(count(up{job="cardlane"})[10m:1m])[1h:1m])
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Prometheus finds fewer nodes than it did within the last hour

      - alert: CardlaneAbsent
        expr: absent(up{job="cardlane"})
        for: 2m
        labels: {severity: page}
        annotations:
          summary: Prometheus finds no node, so no other rule can fire

      - alert: CardlaneLedgerUnavailable
        expr: cardlane_ledger_up == 0
        for: 30s
        labels: {severity: page}
        annotations:
          summary: The ledger takes no writes, so no payment is sent

      - alert: CardlaneLedgerHarmed
        expr: sum by (code) (increase(cardlane_alerts_total{code=~"ledger-damaged|ledger-replaced"}[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: "Cardlane raised {{ $labels.code }}; payments may be missing from the ledger"

      - alert: CardlaneLedgerIsNew
        expr: time() - max(cardlane_ledger_created_seconds > 0) < 3600
        labels: {severity: page}
        annotations:
          summary: A node started on a new, empty ledger; unless this is the first start, its payments are missing

      - alert: CardlanePaymentsUnreadable
        expr: max(cardlane_payments_unreadable) > 0
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Stored payments cannot be read, so nothing settles, cancels or refunds them

      # The gauge falls a minute after a lane's last failure, so `for` must be longer than that.
      - alert: CardlaneBreakerOpen
        expr: max by (acquirer, lane) (cardlane_egress_breaker_open) == 1
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.acquirer }} is failing on the {{ $labels.lane }} lane"

      # A Create that reaches no acquirer is still answered 200, and many causes open no breaker.
      - alert: CardlaneAuthorizationsFailing
        expr: |
          sum by (acquirer, lane) (increase(cardlane_egress_calls_seconds_count{operation="authorize", outcome=~"not-sent|unknown"}[10m])) >= 3
          > 0.5 * sum by (acquirer, lane) (increase(cardlane_egress_calls_seconds_count{operation="authorize"}[10m]))
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "Most authorisations get no answer from {{ $labels.acquirer }} on the {{ $labels.lane }} lane"

      - alert: CardlaneSecureProxyRefusing
        expr: sum(increase(cardlane_alerts_total{code="secure-proxy-refused"}[10m])) >= 3
        labels: {severity: page}
        annotations:
          summary: Secure Proxy refuses to forward cards

      - alert: CardlaneAllowlistRefusingCards
        expr: |
          sum(increase(cardlane_egress_refusals_total{lane=~"proxy|secure"}[10m])) >= 3
          > sum(increase(cardlane_egress_calls_seconds_count{operation="authorize", lane="secure", outcome=~"approved|pending|declined"}[10m]))
        for: 1m
        labels: {severity: page}
        annotations:
          summary: The allowlist refuses most card payments

      - alert: CardlaneCreatesRejected
        expr: |
          sum(increase(cardlane_answers_total{route="create", status="400"}[10m])) >= 3
          > 0.5 * sum(increase(cardlane_answers_total{route="create"}[10m]))
        for: 1m
        labels: {severity: page}
        annotations:
          summary: Most Create requests are answered 400

      # An acquirer that cannot read our requests, or has closed the account, declines them.
      - alert: CardlaneEverythingDeclined
        expr: |
          sum by (acquirer, lane) (increase(cardlane_egress_calls_seconds_count{operation="authorize", outcome="declined"}[30m])) >= 20
          unless sum by (acquirer, lane) (increase(cardlane_egress_calls_seconds_count{operation="authorize", outcome=~"approved|pending"}[30m])) > 0
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.acquirer }} has declined every authorisation on the {{ $labels.lane }} lane for 30 minutes"

      - alert: CardlaneCertificateExpiresSoon
        expr: min by (use) (cardlane_certificate_expiry_seconds) - time() < 14 * 86400 >= 2 * 86400
        labels: {severity: ticket}
        annotations:
          summary: "The certificate of {{ $labels.use }} expires within 14 days"

      - alert: CardlaneCertificateExpiring
        expr: min by (use) (cardlane_certificate_expiry_seconds) - time() < 2 * 86400
        labels: {severity: page}
        annotations:
          summary: "The certificate of {{ $labels.use }} expires within two days, or has expired"

      - alert: CardlaneCardNumberReceived
        expr: sum(increase(cardlane_alerts_total{code="card-number-received"}[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: A request brought a card number in place of a token

      - alert: CardlaneAlertRaised
        expr: sum by (code) (increase(cardlane_alerts_total{code!~"card-number-received|breaker-open|ledger-unavailable|ledger-damaged|ledger-replaced|payment-unreadable|unknown-too-long"}[15m])) > 0
        labels: {severity: ticket}
        annotations:
          summary: "Cardlane raised {{ $labels.code }}"

      - alert: CardlanePaymentsNeedAttention
        expr: max(cardlane_payments_attention) > 0
        for: 1h
        labels: {severity: ticket}
        annotations:
          summary: Payments have waited an hour for an operator

      - alert: CardlaneReconciliationOverdue
        expr: min(cardlane_reconciliation_age_seconds) > 36 * 3600
        labels: {severity: ticket}
        annotations:
          summary: No daily reconciliation has ended for 36 hours

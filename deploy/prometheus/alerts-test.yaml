# promtool test rules deploy/prometheus/alerts-test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: errors on two nodes add up, and declines or bad requests do not count
    interval: 1m
    input_series:
      - series: cardlane_answers_total{instance="a", route="settle", status="500"}
        values: 0x10 1 2 2 2
      - series: cardlane_answers_total{instance="b", route="create", status="499"}
        values: 0x10 0 0 2 2
      - series: cardlane_answers_total{instance="b", route="create", status="400"}
        values: 0+50x14
    alert_rule_test:
      - eval_time: 11m
        alertname: CardlaneCloseToContingencyMode
        exp_alerts: []
      - eval_time: 13m
        alertname: CardlaneCloseToContingencyMode
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Three or more errors to the Gateway in five minutes; five start Contingency Mode

  - name: an unknown call pages only once recovery has had its time
    interval: 1m
    input_series:
      - series: cardlane_payments_unknown_oldest_seconds{instance="a"}
        values: 0+60x20
    alert_rule_test:
      - eval_time: 15m
        alertname: CardlaneUnknownForTooLong
        exp_alerts: []
      - eval_time: 16m
        alertname: CardlaneUnknownForTooLong
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: A call's result has been unknown for more than 15 minutes

  - name: a node that does not answer pages
    interval: 1m
    input_series:
      - series: up{job="cardlane", instance="a"}
        values: 1x4 0x5
    alert_rule_test:
      - {eval_time: 4m, alertname: CardlaneDown, exp_alerts: []}
      - eval_time: 7m
        alertname: CardlaneDown
        exp_alerts:
          - exp_labels: {severity: page, instance: a, job: cardlane}
            exp_annotations:
              summary: a does not answer

  - name: one of two nodes vanishes
    interval: 1m
    input_series:
      - series: up{job="cardlane", instance="a"}
        values: 1x60
      - series: up{job="cardlane", instance="b"}
        values: 1x19 stale
    alert_rule_test:
      - {eval_time: 19m, alertname: CardlaneNodeMissing, exp_alerts: []}
      - eval_time: 26m
        alertname: CardlaneNodeMissing
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Prometheus finds fewer nodes than it did within the last hour
      - eval_time: 60m
        alertname: CardlaneNodeMissing
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Prometheus finds fewer nodes than it did within the last hour
      - {eval_time: 26m, alertname: CardlaneAbsent, exp_alerts: []}

  - name: a rolling upgrade with an extra node pages nobody
    interval: 1m
    input_series:
      - series: up{job="cardlane", instance="old"}
        values: 1x25 stale
      - series: up{job="cardlane", instance="new"}
        values: _x20 1x40
    alert_rule_test:
      - {eval_time: 35m, alertname: CardlaneNodeMissing, exp_alerts: []}

  - name: the last node vanishes
    interval: 1m
    input_series:
      - series: up{job="cardlane", instance="a"}
        values: 1x9 stale
    alert_rule_test:
      - {eval_time: 9m, alertname: CardlaneAbsent, exp_alerts: []}
      - eval_time: 13m
        alertname: CardlaneAbsent
        exp_alerts:
          - exp_labels: {severity: page, job: cardlane}
            exp_annotations:
              summary: Prometheus finds no node, so no other rule can fire
      - eval_time: 120m
        alertname: CardlaneAbsent
        exp_alerts:
          - exp_labels: {severity: page, job: cardlane}
            exp_annotations:
              summary: Prometheus finds no node, so no other rule can fire

  - name: a ledger that is down, replaced or unreadable pages
    interval: 1m
    input_series:
      - series: cardlane_ledger_up
        values: 1x4 0x15
      - series: cardlane_alerts_total{code="ledger-replaced"}
        values: 0x4 1x15
      - series: cardlane_payments_unreadable
        values: 0x4 2x15
    alert_rule_test:
      - {eval_time: 4m, alertname: CardlaneLedgerUnavailable, exp_alerts: []}
      - eval_time: 6m
        alertname: CardlaneLedgerUnavailable
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: The ledger takes no writes, so no payment is sent
      - {eval_time: 4m, alertname: CardlaneLedgerHarmed, exp_alerts: []}
      - eval_time: 6m
        alertname: CardlaneLedgerHarmed
        exp_alerts:
          - exp_labels: {severity: page, code: ledger-replaced}
            exp_annotations:
              summary: Cardlane raised ledger-replaced; payments may be missing from the ledger
      - {eval_time: 6m, alertname: CardlaneAlertRaised, exp_alerts: []}
      - {eval_time: 6m, alertname: CardlanePaymentsUnreadable, exp_alerts: []}
      - eval_time: 11m
        alertname: CardlanePaymentsUnreadable
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Stored payments cannot be read, so nothing settles, cancels or refunds them

  - name: a new ledger pages for an hour, and one of unknown age never
    interval: 1m
    input_series:
      - series: cardlane_ledger_created_seconds
        values: 0x9 600x70
    alert_rule_test:
      - {eval_time: 9m, alertname: CardlaneLedgerIsNew, exp_alerts: []}
      - eval_time: 11m
        alertname: CardlaneLedgerIsNew
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: A node started on a new, empty ledger; unless this is the first start, its payments are missing
      - {eval_time: 71m, alertname: CardlaneLedgerIsNew, exp_alerts: []}

  - name: a breaker pages while calls keep failing, and not after one bad minute
    interval: 1m
    input_series:
      - series: cardlane_egress_breaker_open{acquirer="bank", lane="secure"}
        values: 0 1 1 0x6 1x5 0
    alert_rule_test:
      - {eval_time: 3m, alertname: CardlaneBreakerOpen, exp_alerts: []}
      - eval_time: 13m
        alertname: CardlaneBreakerOpen
        exp_alerts:
          - exp_labels: {severity: page, acquirer: bank, lane: secure}
            exp_annotations:
              summary: bank is failing on the secure lane
      - {eval_time: 16m, alertname: CardlaneBreakerOpen, exp_alerts: []}

  - name: failing cards page though Pix and another acquirer work
    interval: 1m
    input_series:
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="approved"}
        values: 0+10x10 100x10
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="not-sent"}
        values: 0x10 10+10x9
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="direct", operation="authorize", outcome="pending"}
        values: 0+100x20
      - series: cardlane_egress_calls_seconds_count{acquirer="other", lane="secure", operation="authorize", outcome="approved"}
        values: 0+100x20
      - series: cardlane_egress_calls_seconds_count{acquirer="other", lane="secure", operation="authorize", outcome="unknown"}
        values: 0+5x20
    alert_rule_test:
      - {eval_time: 12m, alertname: CardlaneAuthorizationsFailing, exp_alerts: []}
      - eval_time: 18m
        alertname: CardlaneAuthorizationsFailing
        exp_alerts:
          - exp_labels: {severity: page, acquirer: bank, lane: secure}
            exp_annotations:
              summary: Most authorisations get no answer from bank on the secure lane

  - name: on a quiet lane one failure pages nobody, and three do
    interval: 1m
    input_series:
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="approved"}
        values: 0x20
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="not-sent"}
        values: 0x10 1 1 1 3x6
    alert_rule_test:
      - {eval_time: 13m, alertname: CardlaneAuthorizationsFailing, exp_alerts: []}
      - eval_time: 16m
        alertname: CardlaneAuthorizationsFailing
        exp_alerts:
          - exp_labels: {severity: page, acquirer: bank, lane: secure}
            exp_annotations:
              summary: Most authorisations get no answer from bank on the secure lane

  - name: Secure Proxy refuses one card, and then all
    interval: 1m
    input_series:
      - series: cardlane_alerts_total{code="secure-proxy-refused"}
        values: 0x10 1 1 10 20
    alert_rule_test:
      - {eval_time: 12m, alertname: CardlaneSecureProxyRefusing, exp_alerts: []}
      - eval_time: 12m
        alertname: CardlaneAlertRaised
        exp_alerts:
          - exp_labels: {severity: ticket, code: secure-proxy-refused}
            exp_annotations:
              summary: Cardlane raised secure-proxy-refused
      - eval_time: 13m
        alertname: CardlaneSecureProxyRefusing
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Secure Proxy refuses to forward cards

  - name: the allowlist pages once it refuses more cards than pass
    interval: 1m
    input_series:
      - series: cardlane_egress_refusals_total{lane="proxy"}
        values: 0+1x25
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="approved"}
        values: 0+10x10 100x15
    alert_rule_test:
      - {eval_time: 10m, alertname: CardlaneAllowlistRefusingCards, exp_alerts: []}
      - eval_time: 22m
        alertname: CardlaneAllowlistRefusingCards
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: The allowlist refuses most card payments

  - name: bad Create requests page once they are the most
    interval: 1m
    input_series:
      - series: cardlane_answers_total{route="create", status="400"}
        values: 0+1x25
      - series: cardlane_answers_total{route="create", status="200"}
        values: 0+10x10 100x15
    alert_rule_test:
      - {eval_time: 10m, alertname: CardlaneCreatesRejected, exp_alerts: []}
      - eval_time: 22m
        alertname: CardlaneCreatesRejected
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: Most Create requests are answered 400

  - name: declines page only when nothing is approved
    interval: 1m
    input_series:
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="declined"}
        values: 0+1x45
      - series: cardlane_egress_calls_seconds_count{acquirer="bank", lane="secure", operation="authorize", outcome="approved"}
        values: 0+1x10 10x35
    alert_rule_test:
      - {eval_time: 30m, alertname: CardlaneEverythingDeclined, exp_alerts: []}
      - eval_time: 42m
        alertname: CardlaneEverythingDeclined
        exp_alerts:
          - exp_labels: {severity: page, acquirer: bank, lane: secure}
            exp_annotations:
              summary: bank has declined every authorisation on the secure lane for 30 minutes

  - name: a certificate near its end is a ticket, and then a page
    interval: 1m
    input_series:
      - series: cardlane_certificate_expiry_seconds{use="server.tls"}
        values: 173100x10
      - series: cardlane_certificate_expiry_seconds{use="admin.tls"}
        values: 7776000x10
    alert_rule_test:
      - eval_time: 1m
        alertname: CardlaneCertificateExpiresSoon
        exp_alerts:
          - exp_labels: {severity: ticket, use: server.tls}
            exp_annotations:
              summary: The certificate of server.tls expires within 14 days
      - {eval_time: 1m, alertname: CardlaneCertificateExpiring, exp_alerts: []}
      - {eval_time: 6m, alertname: CardlaneCertificateExpiresSoon, exp_alerts: []}
      - eval_time: 6m
        alertname: CardlaneCertificateExpiring
        exp_alerts:
          - exp_labels: {severity: page, use: server.tls}
            exp_annotations:
              summary: The certificate of server.tls expires within two days, or has expired

  - name: a card number pages, and an adapter's fault or a waiting payment is a ticket
    interval: 1m
    input_series:
      - series: cardlane_alerts_total{code="card-number-received"}
        values: 0x4 1x5
      - series: cardlane_alerts_total{code="adapter-failed"}
        values: 0x4 1x5
      - series: cardlane_payments_attention
        values: 1x70
    alert_rule_test:
      - {eval_time: 4m, alertname: CardlaneCardNumberReceived, exp_alerts: []}
      - eval_time: 6m
        alertname: CardlaneCardNumberReceived
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: A request brought a card number in place of a token
      - eval_time: 6m
        alertname: CardlaneAlertRaised
        exp_alerts:
          - exp_labels: {severity: ticket, code: adapter-failed}
            exp_annotations:
              summary: Cardlane raised adapter-failed
      - {eval_time: 59m, alertname: CardlanePaymentsNeedAttention, exp_alerts: []}
      - eval_time: 61m
        alertname: CardlanePaymentsNeedAttention
        exp_alerts:
          - exp_labels: {severity: ticket}
            exp_annotations:
              summary: Payments have waited an hour for an operator

  - name: a daily reconciliation that is overdue on every node is a ticket
    interval: 1h
    input_series:
      - series: cardlane_reconciliation_age_seconds{instance="a"}
        values: 0+3600x40
      - series: cardlane_reconciliation_age_seconds{instance="b"}
        values: 90000+3600x40
    alert_rule_test:
      - {eval_time: 36h, alertname: CardlaneReconciliationOverdue, exp_alerts: []}
      - eval_time: 37h4m
        alertname: CardlaneReconciliationOverdue
        exp_alerts:
          - exp_labels: {severity: ticket}
            exp_annotations:
              summary: No daily reconciliation has ended for 36 hours

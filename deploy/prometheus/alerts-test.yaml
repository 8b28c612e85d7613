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

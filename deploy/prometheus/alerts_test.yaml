# promtool test rules alerts_test.yaml
rule_files: [alerts.yaml]
tests:
  - name: a healthy service raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="elasticad"}', values: 1x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/fit", status="200"}', values: 0+600x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/fit", status="422"}', values: 0+600x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/fit", status="504"}', values: 0+6x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/jobs", status="507"}', values: 4x30}
      - {series: 'elastica_http_request_duration_seconds_bucket{job="elasticad", route="/v1/fit", le="1"}', values: 0+99x30}
      - {series: 'elastica_http_request_duration_seconds_bucket{job="elasticad", route="/v1/fit", le="+Inf"}', values: 0+100x30}
      - {series: 'elastica_queue_depth{job="elasticad"}', values: 3x30}
      - {series: 'elastica_queue_capacity{job="elasticad"}', values: 256x30}
      - {series: 'elastica_worker_restarts_total{job="elasticad"}', values: 9x20 10x9}
      - {series: 'elastica_database_up{job="elasticad"}', values: 1x25 0 1x3}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 30m, exp_samples: []}

  - name: each fault raises its alert
    interval: 1m
    input_series:
      - {series: 'up{job="elasticad"}', values: 0x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/fit", status="200"}', values: 0+600x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/fit", status="500"}', values: 0+60x30}
      - {series: 'elastica_http_requests_total{job="elasticad", route="/v1/jobs", status="507"}', values: _x25 1x5}
      - {series: 'elastica_http_request_duration_seconds_bucket{job="elasticad", route="/v1/fit", le="5"}', values: 0+50x30}
      - {series: 'elastica_http_request_duration_seconds_bucket{job="elasticad", route="/v1/fit", le="+Inf"}', values: 0+100x30}
      - {series: 'elastica_queue_depth{job="elasticad"}', values: 200x30}
      - {series: 'elastica_queue_capacity{job="elasticad"}', values: 256x30}
      - {series: 'elastica_worker_restarts_total{job="elasticad"}', values: 0+1x30}
      - {series: 'elastica_database_up{job="elasticad"}', values: 0x30}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="ElasticaDown"}', value: 1}
          - {labels: '{alertname="ElasticaReplicaDown"}', value: 1}
          - {labels: '{alertname="ElasticaFailing"}', value: 1}
          - {labels: '{alertname="ElasticaQueueFilling"}', value: 1}
          - {labels: '{alertname="ElasticaSlow"}', value: 1}
          - {labels: '{alertname="ElasticaWorkersDying"}', value: 1}
          - {labels: '{alertname="ElasticaDatabaseDown"}', value: 1}
          - {labels: '{alertname="ElasticaJobStorageFull"}', value: 1}

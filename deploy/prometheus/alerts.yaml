# For a scrape job named "elasticad" that reaches each replica directly.
groups:
  - name: elasticad
    rules:
      - alert: ElasticaDown
        expr: absent(up{job="elasticad"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations: {summary: No replica answers.}

      - alert: ElasticaReplicaDown
        expr: up{job="elasticad"} == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: This replica does not answer.}

      - alert: ElasticaFailing
        expr: >
          sum by (job) (rate(elastica_http_requests_total{route=~"/v1/.*", status=~"500|504"}[5m]))
          / sum by (job) (rate(elastica_http_requests_total{route=~"/v1/.*"}[5m])) > 0.02
        for: 10m
        labels: {severity: critical}
        annotations: {summary: Over 2% of requests fail or time out. The log gives their request ids.}

      - alert: ElasticaQueueFilling
        expr: avg_over_time(elastica_queue_depth[5m]) / elastica_queue_capacity > 0.5
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The queue is over half full. Add workers or replicas.}

      - alert: ElasticaSlow
        expr: >
          histogram_quantile(0.95, sum by (job, le)
          (rate(elastica_http_request_duration_seconds_bucket{route="/v1/fit"}[5m]))) > 2.5
        for: 15m
        labels: {severity: warning}
        annotations: {summary: One fit in twenty takes over 2.5 s.}

      - alert: ElasticaWorkersDying
        expr: increase(elastica_worker_restarts_total[15m]) > 3
        labels: {severity: warning}
        annotations: {summary: Workers keep dying. Look in the log for the input or the memory limit that ends them.}

      - alert: ElasticaDatabaseDown
        expr: elastica_database_up == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: Jobs wait for the database. Fits and batches are not affected.}

      - alert: ElasticaJobStorageFull
        expr: >
          sum by (job) (elastica_http_requests_total{status="507"}) unless
          sum by (job) (elastica_http_requests_total{status="507"} offset 15m)
          or sum by (job) (increase(elastica_http_requests_total{status="507"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: Jobs are refused for lack of space. Free the disk or raise --job-quota.}

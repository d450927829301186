apiVersion: apps/v1
kind: Deployment
metadata:
  name: elasticad
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: elasticad}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: elasticad}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      terminationGracePeriodSeconds: 40 # the drain delay, the grace period and some slack
      automountServiceAccountToken: false
      enableServiceLinks: false # a Service named "elastica" would add ELASTICA_ variables
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: elasticad}
      containers:
        - name: elasticad
          image: elastica
          ports:
            - {name: http, containerPort: 8080}
          env:
            - name: ELASTICA_DATABASE
              valueFrom:
                secretKeyRef: {name: elasticad, key: database}
            - {name: ELASTICA_TOKEN_FILE, value: /run/elastica/token}
            - {name: ELASTICA_DRAIN_DELAY, value: "5"}
            # Three workers and the daemon must fit in the memory limit, or one request can end the pod.
            - {name: ELASTICA_WORKER_MEMORY, value: 512M}
          resources: # the CPU limit sets the number of workers
            requests: {cpu: "2", memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
          readinessProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: token, mountPath: /run/elastica, readOnly: true}
            - {name: spool, mountPath: /var/tmp}
      volumes:
        - name: token
          secret:
            secretName: elasticad
            items: [{key: token, path: token}]
        - name: spool
          emptyDir: {}

apiVersion: v1
kind: Service
metadata:
  name: elasticad
spec:
  selector: {app.kubernetes.io/name: elasticad}
  ports:
    - {name: http, port: 80, targetPort: http}

# kubectl create secret generic elasticad --from-literal=database=postgres://… --from-file=token=FILE
# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, service.yaml, scaling.yaml]
images:
  - name: elastica
    newName: elastica # where you pushed the image
    newTag: 1.1.0

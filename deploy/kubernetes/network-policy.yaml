# Only gateways may call the planner and the simulator. Their metrics stay open to a scraper with a token.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-solvers
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [lotwise-planner, lotwise-simulator]}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: lotwise-gateway}
      ports:
        - port: grpc
    - ports:
        - port: http

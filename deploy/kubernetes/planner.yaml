apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotwise-planner
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-planner}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lotwise-planner}
    spec:
      automountServiceAccountToken: false
      # Service links would add LOTWISE_ variables of their own.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: lotwise-planner}
      containers:
        - name: planner
          image: lotwise
          command: [lotwise-planner]
          env:
            - {name: LOTWISE_HOST, value: "0.0.0.0"}
            - {name: LOTWISE_TOKENS_FILE, value: "/run/secrets/solver_tokens"}
            # A replan asks for a plan and a bound at once.
            - {name: LOTWISE_MAX_SOLVES, value: "4"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 9101}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 10
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /run/secrets, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: secrets
          secret:
            secretName: lotwise
            defaultMode: 0440
            items:
              - {key: solver_tokens, path: solver_tokens}
        - name: scratch
          emptyDir: {sizeLimit: 256Mi}
---
# Headless, so that a gateway sees every pod and balances over them itself.
apiVersion: v1
kind: Service
metadata:
  name: lotwise-planner
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: lotwise-planner}
  ports:
    - {name: grpc, port: 50051}
    - {name: http, port: 9101}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lotwise-planner
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lotwise-planner}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotwise-planner
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-planner}

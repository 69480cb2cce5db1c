apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotwise-simulator
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-simulator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lotwise-simulator}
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
            matchLabels: {app.kubernetes.io/name: lotwise-simulator}
      containers:
        - name: simulator
          image: lotwise
          command: [lotwise-simulator]
          env:
            - {name: LOTWISE_HOST, value: "0.0.0.0"}
            - {name: LOTWISE_TOKENS_FILE, value: "/run/secrets/solver_tokens"}
            - {name: LOTWISE_MAX_SOLVES, value: "2"}
          ports:
            - {name: grpc, containerPort: 50052}
            - {name: http, containerPort: 9102}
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
            requests: {cpu: "2", memory: 1Gi}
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
  name: lotwise-simulator
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: lotwise-simulator}
  ports:
    - {name: grpc, port: 50052}
    - {name: http, port: 9102}
---
# A search keeps its core busy, so CPU use is the share of slots that are taken.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lotwise-simulator
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lotwise-simulator}
  minReplicas: 2
  maxReplicas: 50
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotwise-simulator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-simulator}

apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotwise-gateway
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lotwise-gateway}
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
            matchLabels: {app.kubernetes.io/name: lotwise-gateway}
      containers:
        - name: gateway
          image: lotwise
          command: [lotwise-gateway]
          env:
            - {name: LOTWISE_HOST, value: "0.0.0.0"}
            - {name: LOTWISE_TOKENS_FILE, value: "/run/secrets/gateway_tokens"}
            - {name: LOTWISE_DATABASE_FILE, value: "/run/secrets/database_url"}
            - {name: LOTWISE_SERVICE_TOKEN_FILE, value: "/run/secrets/service_token"}
            - {name: LOTWISE_KAFKA, value: "kafka:9092"}
            - {name: LOTWISE_KAFKA_PARTITIONS, value: "12"}
            - {name: LOTWISE_PLANNERS, value: "lotwise-planner:50051"}
            - {name: LOTWISE_SIMULATORS, value: "lotwise-simulator:50052"}
            # One core for each search: a simulator pod runs as many searches as it has cores.
            - {name: LOTWISE_WORKERS, value: "1"}
            - {name: LOTWISE_CONCURRENT_PLANS, value: "8"}
          ports:
            - {name: grpc, containerPort: 50050}
            - {name: http, containerPort: 8080}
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
          lifecycle:
            # Serve on until the Service has stopped sending requests here.
            preStop:
              exec: {command: [sleep, "5"]}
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
              - {key: gateway_tokens, path: gateway_tokens}
              - {key: database_url, path: database_url}
              - {key: service_token, path: service_token}
        - name: scratch
          emptyDir: {sizeLimit: 256Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: lotwise-gateway
spec:
  selector: {app.kubernetes.io/name: lotwise-gateway}
  ports:
    - {name: grpc, port: 50050}
    - {name: http, port: 8080}
---
# Each gateway may open 30 database connections, and needs a partition to read.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lotwise-gateway
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lotwise-gateway}
  minReplicas: 2
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotwise-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lotwise-gateway}

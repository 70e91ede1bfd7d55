apiVersion: v1
kind: Service
metadata: {name: dps-page}
spec:
  selector: {app: dps-page}
  ports: [{name: http, port: 8053}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: dps-page}
spec:
  selector: {matchLabels: {app: dps-page}}
  template:
    metadata: {labels: {app: dps-page}}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, runAsGroup: 1654, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: page
          image: dps
          args: [serve]
          env:
            - {name: DPS_STORE, value: "postgres://dps@dps-postgres/dps"}
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: dps-passwords, key: database}}}
            - {name: DPS_HTTP, value: "0.0.0.0:8053"}
            - {name: DPS_HTTP_TOKEN, valueFrom: {secretKeyRef: {name: dps-passwords, key: token}}}
          ports: [{name: http, containerPort: 8053}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, timeoutSeconds: 5, failureThreshold: 150}
          readinessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 10, failureThreshold: 6}
          resources: {requests: {cpu: 250m, memory: 512Mi}}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: tmp, mountPath: /tmp}]
      volumes: [{name: tmp, emptyDir: {}}]

apiVersion: apps/v1
kind: Deployment
metadata: {name: dps-worker}
spec:
  selector: {matchLabels: {app: dps-worker}}
  template:
    metadata: {labels: {app: dps-worker}}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, runAsGroup: 1654, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: worker
          image: dps
          args: [worker]
          env:
            - {name: DPS_JOIN, value: "dps-coordinator:4053"}
            - {name: DPS_TLS, value: /srv/secrets}
            - {name: DPS_HTTP, value: "0.0.0.0:8053"}
          ports: [{name: http, containerPort: 8053}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, timeoutSeconds: 5, failureThreshold: 150}
          readinessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 10, failureThreshold: 6}
          # A worker computes on as many threads as its limit allows.
          resources: {limits: {cpu: "2", memory: 2Gi}}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: secrets, mountPath: /srv/secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: secrets, secret: {secretName: dps-worker-tls}}
        - {name: tmp, emptyDir: {}}

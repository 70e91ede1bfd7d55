apiVersion: v1
kind: Service
metadata: {name: dps-coordinator}
spec:
  selector: {app: dps-coordinator}
  # A missed probe must not cut the workers off.
  publishNotReadyAddresses: true
  ports: [{name: cluster, port: 4053}]
---
apiVersion: batch/v1
kind: Job
metadata: {name: dps-coordinator}
spec:
  # Running a stored campaign again resumes it. Bad input is not tried again, and an eviction does not count as a try.
  backoffLimit: 6
  podFailurePolicy:
    rules:
      - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
      - {action: FailJob, onExitCodes: {containerName: coordinator, operator: In, values: [2]}}
  template:
    metadata: {labels: {app: dps-coordinator}}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, runAsGroup: 1654, seccompProfile: {type: RuntimeDefault}}
      initContainers:
        - name: wait-for-postgres
          image: postgres:15
          command: [sh, -c, "until pg_isready --host dps-postgres --username dps; do sleep 1; done"]
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
      containers:
        - name: coordinator
          image: dps
          args: [run, /srv/campaign/campaign.yaml]
          env:
            - {name: DPS_STORE, value: "postgres://dps@dps-postgres/dps"}
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: dps-passwords, key: database}}}
            - {name: DPS_WORKERS, value: "0"}
            - {name: DPS_LISTEN, value: "0.0.0.0:4053"}
            - {name: DPS_ADVERTISE, value: "dps-coordinator:4053"}
            - {name: DPS_TLS, value: /srv/secrets}
            - {name: DPS_HTTP, value: "0.0.0.0:8053"}
            - {name: DPS_HTTP_TOKEN, valueFrom: {secretKeyRef: {name: dps-passwords, key: token}}}
          ports: [{name: cluster, containerPort: 4053}, {name: http, containerPort: 8053}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, timeoutSeconds: 5, failureThreshold: 150}
          readinessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 10, failureThreshold: 6}
          resources: {requests: {cpu: "1", memory: 1Gi}}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: campaign, mountPath: /srv/campaign, readOnly: true}
            - {name: secrets, mountPath: /srv/secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: campaign, configMap: {name: dps-campaign}}
        - {name: secrets, secret: {secretName: dps-coordinator-tls}}
        - {name: tmp, emptyDir: {}}

apiVersion: v1
kind: Service
metadata: {name: dps-postgres}
spec:
  selector: {app: dps-postgres}
  ports: [{name: postgres, port: 5432}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: dps-postgres}
spec:
  serviceName: dps-postgres
  selector: {matchLabels: {app: dps-postgres}}
  template:
    metadata: {labels: {app: dps-postgres}}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:15
          env:
            - {name: POSTGRES_USER, value: dps}
            - {name: POSTGRES_PASSWORD, valueFrom: {secretKeyRef: {name: dps-passwords, key: database}}}
            # PostgreSQL must own its folder, and the volume's top folder belongs to root.
            - {name: PGDATA, value: /var/lib/postgresql/data/dps}
          ports: [{name: postgres, containerPort: 5432}]
          # No liveness probe: it would interrupt a long recovery.
          readinessProbe: {exec: {command: [pg_isready, --host, 127.0.0.1, --username, dps]}, periodSeconds: 2, timeoutSeconds: 5}
          resources: {requests: {cpu: 500m, memory: 512Mi}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: data, mountPath: /var/lib/postgresql/data}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}

# A whole cluster: PostgreSQL, a coordinator, workers and the page. See docs/guides/containers.md for the files to add here.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [postgres.yaml, coordinator.yaml, worker.yaml, page.yaml]

images:
  - {name: dps, newName: registry.example.org/dps, newTag: latest}

replicas:
  - {name: dps-worker, count: 4}

# List the campaign's traces and logs too. Together they may take up to 1 MiB.
configMapGenerator:
  - {name: dps-campaign, files: [campaign.yaml]}

secretGenerator:
  - {name: dps-passwords, envs: [secrets/passwords.env]}
  - {name: dps-coordinator-tls, files: [secrets/ca.pem, secrets/coordinator.pem, secrets/coordinator.key]}
  - {name: dps-worker-tls, files: [secrets/ca.pem, secrets/worker.pem, secrets/worker.key]}

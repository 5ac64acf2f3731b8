# Needs KEDA. The queue's depth is read from Postgres, which holds it whichever backend the queue has.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: stillpoint-worker
spec:
  scaleTargetRef: { name: stillpoint-worker }
  # One worker must stay, for schedules, pickup and alerts.
  minReplicaCount: 1
  maxReplicaCount: 20
  triggers:
    - type: postgresql
      metadata:
        connectionFromEnv: DATABASE_URL
        query: SELECT jobs FROM dashboard.backlog
        targetQueryValue: '10'

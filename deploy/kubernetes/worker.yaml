apiVersion: apps/v1
kind: Deployment
metadata:
  name: stillpoint-worker
spec:
  selector:
    matchLabels: { app: stillpoint-worker }
  template:
    metadata:
      labels: { app: stillpoint-worker }
    spec:
      automountServiceAccountToken: false
      # Else Kubernetes sets STILLPOINT_PORT to the Service's address.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: worker
          image: stillpoint
          args: [worker]
          envFrom:
            - secretRef: { name: stillpoint }
          env:
            - { name: STILLPOINT_WORKER_PORT, value: '8080' }
            # Below the container's limit, so that a job which needs too much fails alone and says why.
            - { name: STILLPOINT_JOB_MEMORY_MB, value: '3072' }
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 4Gi }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 8
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
      volumes:
        - { name: scratch, emptyDir: {} }

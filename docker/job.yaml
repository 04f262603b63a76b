# A Kubernetes job on one NVIDIA GPU. Set the image to the name under which you pushed gpuvision:cuda, and
# the claim to a volume that holds a folder `scans`.
apiVersion: batch/v1
kind: Job
metadata:
  name: gpuvision-edges
spec:
  backoffLimit: 2
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      tolerations:
        - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
      containers:
        - name: gpuvision
          image: gpuvision:cuda
          args: [edges, scans, -o, edges/, --skip-existing]
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { nvidia.com/gpu: 1, memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: cache, mountPath: /var/cache/gpuvision }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - { name: data, persistentVolumeClaim: { claimName: images } }
        - { name: cache, emptyDir: {} }
        - { name: scratch, emptyDir: {} }

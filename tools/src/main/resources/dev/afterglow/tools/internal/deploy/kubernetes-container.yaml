image: "@IMAGE@"
imagePullPolicy: IfNotPresent
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
# No limit on CPU: a throttled validator misses its slots.
resources:
  requests: {cpu: "@CPU@", memory: @MEMORY_MIB@Mi}
  limits: {memory: @MEMORY_MIB@Mi}

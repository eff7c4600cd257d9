# An Afterglow network. Apply this, then make genesis from the validators' public files: docs/deploying.md has the steps.

# Gives each validator its name, such as @NAME@-0.@NAME@.
apiVersion: v1
kind: Service
metadata:
  name: "@NAME@"
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  clusterIP: None
  # A validator is ready only once the network finalizes, so its peers must be able to find it before.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
  ports:
    - {name: peers-tcp, port: 7400, protocol: TCP}
    - {name: peers-udp, port: 7400, protocol: UDP}
    - {name: http, port: 7401, protocol: TCP}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: "@NAME@"
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  serviceName: "@NAME@"
  replicas: @VALIDATORS@
  # All start at once, since none can be ready alone. A rollout still takes one at a time, and waits until it votes again.
  podManagementPolicy: Parallel
  updateStrategy: {type: RollingUpdate}
  minReadySeconds: 5
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "7401"}
    spec:
      @POD@
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
      initContainers:
        # Makes the identity and its journal together, on the volume, which they never leave. Its log is the public file.
        - name: identity
          @CONTAINER@
          command: [afterglow-container, identity, "$(POD).@NAME@:7400"]
          env:
            - {name: POD, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
        - name: await-genesis
          @CONTAINER@
          command: [afterglow-container, await-genesis]
          volumeMounts:
            - {name: genesis, mountPath: /public, readOnly: true}
      containers:
        - name: node
          @CONTAINER@
          command: [afterglow-container, validator]
          args:
            - --allow-host=$(POD).@NAME@
            # An identity that is not in the set follows, and so can be added to it.
            - --follow=@PEERS@
            @NODE_OPTIONS@
          env:
            - {name: POD, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
          ports:
            - {name: peers-tcp, containerPort: 7400, protocol: TCP}
            - {name: peers-udp, containerPort: 7400, protocol: UDP}
            - {name: http, containerPort: 7401, protocol: TCP}
          @LIVENESS@
          # A pod that only follows adds nothing to the quorum, so it must not count toward the disruption budget.
          readinessProbe:
            httpGet: {path: /voting, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: genesis, mountPath: /public, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: genesis
          configMap: {name: @NAME@-genesis, optional: true}
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
  volumeClaimTemplates:
    # Never restore or clone one of these: the copy's journal would not know what the identity has signed since.
    - metadata:
        name: data
      spec:
        accessModes: [@ACCESS_MODE@]
        @STORAGE_CLASS@
        resources:
          requests: {storage: @STORAGE@}
---
# With equal stakes, this leaves at least the 60% that finalizes.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: "@NAME@"
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  minAvailable: @MIN_AVAILABLE@
  selector:
    matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: validator}
---
# Clients call the followers, and leave the validators to vote.
apiVersion: v1
kind: Service
metadata:
  name: @NAME@-rpc
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  # A client asks the node that took its transaction what became of it.
  sessionAffinity: ClientIP
  selector: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: follower}
  ports:
    - {name: http, port: 7401, protocol: TCP}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: @NAME@-follower
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  replicas: @FOLLOWERS@
  selector:
    matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: follower}
  template:
    metadata:
      labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: follower}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "7401"}
    spec:
      @POD@
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: follower}
      initContainers:
        - name: await-genesis
          @CONTAINER@
          command: [afterglow-container, await-genesis]
          volumeMounts:
            - {name: genesis, mountPath: /public, readOnly: true}
      containers:
        - name: node
          @CONTAINER@
          command: [afterglow-container, follower]
          args:
            - --allow-host=@NAME@-rpc
            - --allow-host=@NAME@-rpc.$(NAMESPACE)
            - --allow-host=@NAME@-rpc.$(NAMESPACE).svc
            - --allow-host=@NAME@-rpc.$(NAMESPACE).svc.cluster.local
            - --follow=@PEERS@
            @NODE_OPTIONS@
          env:
            - {name: NAMESPACE, valueFrom: {fieldRef: {fieldPath: metadata.namespace}}}
          ports:
            - {name: http, containerPort: 7401, protocol: TCP}
          @LIVENESS@
          readinessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: genesis, mountPath: /public, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # A follower holds no key, and fetches again whatever it loses.
        - name: data
          emptyDir: {sizeLimit: @STORAGE@}
        - name: genesis
          configMap: {name: @NAME@-genesis, optional: true}
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
---
# Once the validators are ready: kubectl patch job @NAME@-measure -p '{"spec":{"suspend":false}}'
apiVersion: batch/v1
kind: Job
metadata:
  name: @NAME@-measure
  labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@"}
spec:
  suspend: true
  backoffLimit: 0
  template:
    metadata:
      labels: {app.kubernetes.io/name: afterglow, app.kubernetes.io/instance: "@NAME@", app.kubernetes.io/component: measure}
    spec:
      restartPolicy: Never
      @POD@
      containers:
        - name: measure
          @CONTAINER@
          args:
            - measure
            - --slots=@MEASURED_SLOTS@
            - --rpc=@RPC@
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}

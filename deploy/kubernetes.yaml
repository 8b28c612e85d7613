# One node, with its SQLite ledger on a volume. docs/deploying.md has the steps, and the changes
# for several nodes.
apiVersion: v1
kind: ConfigMap
metadata:
  name: cardlane-config
data:
  cardlane.yaml: |
    name: AcmePay
    publicUrl: https://pay.acme.example
    server:
      host: 0.0.0.0
      drainDelay: 10s
    admin:
      host: 0.0.0.0
      token: ${CARDLANE_ADMIN_TOKEN:-}
    store:
      key: ${CARDLANE_STORE_KEY}
    log:
      format: json
    gateway:
      appKey: ${VTEX_APP_KEY:-}
      appToken: ${VTEX_APP_TOKEN:-}
    acquirers:
      rede-test:
        adapter: rede
        environment: test
    merchants:
      store-one:
        appKey: store-one
        appToken: ${STORE_ONE_TOKEN}
        routes:
          - methods: [cards]
            acquirer: rede-test
            credentials:
              clientId: ${REDE_CLIENT_ID}
              clientSecret: ${REDE_SECRET}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cardlane
spec:
  serviceName: cardlane-admin
  replicas: 1 # With SQLite, a second pod would have a ledger of its own, and charge again.
  selector:
    matchLabels: {app.kubernetes.io/name: cardlane}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cardlane}
    spec:
      # The drain delay, then the calls in flight.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: cardlane
          image: registry.acme.example/cardlane:0.1.0 # Built from deploy/Containerfile.
          envFrom:
            - secretRef: {name: cardlane}
          ports:
            - {name: public, containerPort: 8080}
            - {name: admin, containerPort: 8081}
          # A node is live during a long migration and during an outage of its database.
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: admin}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: admin}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /actuator/health/readiness, port: admin}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          resources:
            requests: {cpu: "1", memory: 768Mi}
            limits: {memory: 768Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /cardlane/config, readOnly: true}
            - {name: allowlist, mountPath: /cardlane/allowlist, readOnly: true}
            - {name: data, mountPath: /cardlane/data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: cardlane-config}
        - name: allowlist
          configMap: {name: cardlane-allowlist}
        - name: tmp # SQLite unpacks its native library here.
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce] # A block device: SQLite is not safe on a network share.
        resources:
          requests: {storage: 10Gi}
---
# Plain HTTP: put an Ingress with TLS in front of it.
apiVersion: v1
kind: Service
metadata:
  name: cardlane
spec:
  selector: {app.kubernetes.io/name: cardlane}
  ports:
    - {name: public, port: 8080, targetPort: public}
---
# For Prometheus, which must also reach a node that is unready. Give it no Ingress.
apiVersion: v1
kind: Service
metadata:
  name: cardlane-admin
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: cardlane}
  ports:
    - {name: admin, port: 8081, targetPort: admin}

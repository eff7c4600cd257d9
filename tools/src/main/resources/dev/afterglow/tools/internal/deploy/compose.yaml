# An Afterglow network on one machine: docker compose up --detach
# The follower's dashboard and RPC are at http://127.0.0.1:7401, and Grafana is at http://127.0.0.1:3000.
name: "@NAME@"

x-afterglow: &afterglow
  image: "@IMAGE@"
  entrypoint: [afterglow-container]
  read_only: true
  # The native libraries are loaded from here.
  tmpfs: ["/tmp:exec,mode=1777,size=256m"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: @MEMORY_MIB@m
  stop_grace_period: 60s

services:
  @VALIDATOR_SERVICES@

  # Runs once. It sees the validators' public files and none of their volumes.
  genesis:
    <<: *afterglow
    command:
      - genesis
      @GENESIS_ARGUMENTS@
    volumes: ["public:/public"]
    depends_on:
      @IDENTITIES_MADE@

  follower:
    <<: *afterglow
    command:
      - follower
      - --allow-host=follower
      - --follow=@PEERS@
      @NODE_OPTIONS@
    restart: unless-stopped
    ports: ["127.0.0.1:7401:7401"]
    volumes: ["follower:/data", "public:/public:ro"]
    depends_on:
      genesis: {condition: service_completed_successfully}

  # docker compose run --rm measure
  measure:
    <<: *afterglow
    profiles: [measure]
    entrypoint: [afterglow]
    command:
      - measure
      - --slots=@MEASURED_SLOTS@
      - --rpc=@RPC@

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/afterglow.json
    volumes: ["./grafana:/etc/grafana/provisioning:ro"]

# Never restore or copy a validator's volume: the copy's journal would not know what the identity has signed since.
volumes:
  @VALIDATOR_VOLUMES@
  public:
  follower:
  prometheus:

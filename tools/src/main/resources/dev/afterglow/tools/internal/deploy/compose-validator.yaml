# Makes the identity and its journal together, on the volume, which they never leave.
identity-@NUMBER@:
  <<: *afterglow
  command: [identity, "validator-@NUMBER@:7400", /public/validator-@NUMBER@.json]
  volumes: ["validator-@NUMBER@:/data", "public:/public"]

validator-@NUMBER@:
  <<: *afterglow
  command:
    - validator
    - --allow-host=validator-@NUMBER@
    - --follow=@PEERS@
    @NODE_OPTIONS@
  restart: unless-stopped
  volumes: ["validator-@NUMBER@:/data", "public:/public:ro"]
  depends_on:
    genesis: {condition: service_completed_successfully}

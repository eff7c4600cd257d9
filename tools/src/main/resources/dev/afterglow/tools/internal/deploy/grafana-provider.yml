apiVersion: 1
providers:
  - name: Afterglow
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards

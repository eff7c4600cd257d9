# Scrapes a four-node network on the default ports. Node K serves HTTP on port 7401 + 2K.
global:
  scrape_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: afterglow
    static_configs:
      - targets:
          - 127.0.0.1:7401
          - 127.0.0.1:7403
          - 127.0.0.1:7405
          - 127.0.0.1:7407

global:
  scrape_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: afterglow
    static_configs:
      - targets:
          @TARGETS@
          - follower:7401

global:
  scrape_interval: 5s

scrape_configs:
  - job_name: afterglow
    static_configs:
      - targets:
          @TARGETS@
          - follower:7401

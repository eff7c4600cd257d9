# Alerts for Afterglow nodes. prometheus.yml loads them.
groups:
  - name: afterglow
    rules:
      - alert: AfterglowNodeDown
        expr: up{job="afterglow"} == 0
        for: 1m
        annotations:
          summary: "{{ $labels.instance }} does not answer."
      - alert: AfterglowNodeUnhealthy
        expr: afterglow_healthy == 0 and afterglow_execution_halted == 0
        for: 1m
        annotations:
          summary: "{{ $labels.instance }} does not keep up; its /health says why."
      - alert: AfterglowExecutionHalted
        expr: afterglow_execution_halted == 1
        annotations:
          summary: "{{ $labels.instance }} has reached its --halt-slot, and waits for its upgrade."
      - alert: AfterglowLittleStakeConnected
        expr: afterglow_connected_stake_ratio < 0.7 and afterglow_validator == 1
        for: 2m
        annotations:
          summary: "{{ $labels.instance }} reaches {{ $value | humanizePercentage }} of stake; finality stops below 60%."
      - alert: AfterglowClockDrifts
        expr: abs(afterglow_clock_offset_seconds) > 3
        for: 5m
        annotations:
          summary: "The clock of {{ $labels.instance }} differs from the other validators' by {{ $value }} s."
      - alert: AfterglowCheckpointsStalled
        # A version 1 network has no checkpoints, and stays at 0.
        expr: afterglow_checkpoint_slot > 0 and changes(afterglow_checkpoint_slot[15m]) == 0 and afterglow_healthy == 1
        for: 15m
        annotations:
          summary: "{{ $labels.instance }} finalizes blocks, but has seen no new checkpoint proven."
      - alert: AfterglowEvidenceFound
        expr: increase(afterglow_evidence_total[10m]) > 0
        annotations:
          summary: "{{ $labels.instance }} saw a validator cast conflicting votes; getEvidence has the proof."

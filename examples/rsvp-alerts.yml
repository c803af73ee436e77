# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# Prometheus's alert rules for a head end that runs "rsvptrace --all --prometheus"
# every minute, and writes to rsvp-sweep.prom. rsvptrace(8) has the metrics.
groups:
  - name: rsvp-diag
    rules:
      # One alert for each cause, however many LSPs it takes down
      - alert: RsvpFault
        expr: rsvp_diag_sweep_router_faults > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $value }} LSPs: {{ $labels.kind }} at {{ $labels.router }}"

      # One for each LSP, to be routed by name. It goes on if the cause changes.
      - alert: RsvpLspFault
        expr: sum without (kind, router) (rsvp_diag_lsp_faults) > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "LSP {{ $labels.name }} has a fault"

      - alert: RsvpLspFlapping
        expr: increase(rsvp_diag_lsp_flaps_total[1h]) >= 3
        labels:
          severity: warning
        annotations:
          summary: "LSP {{ $labels.name }} keeps going down"

      - alert: RsvpOnBypass
        expr: rsvp_diag_sweep_bypassed > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} LSPs are on a bypass"

      # The rest say that silence from the rules above means nothing.
      - alert: RsvpLearnerDown
        expr: rsvp_diag_learner_up == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "rsvpdiagd is not running, so new LSPs are not swept"

      - alert: RsvpUnusableSignalling
        expr: rsvp_diag_learner_unusable_signalling == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "rsvpdiagd cannot learn a Path; its log says why"

      - alert: RsvpSweepInconclusive
        expr: >-
          rsvp_diag_sweep_traced == 0 or rsvp_diag_sweep_inconclusive > 0
          or rsvp_diag_sweep_untraced > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The sweep found no LSP, or could not check them all"

      # A sweep that fails leaves an empty file, and one that never runs an old one.
      - alert: RsvpSweepMissing
        expr: >-
          time() - node_textfile_mtime_seconds{file=~".*rsvp-sweep.prom"} > 600
          or (node_textfile_mtime_seconds{file=~".*rsvp-sweep.prom"}
              unless ignoring (file) rsvp_diag_sweep_traced)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "rsvptrace has failed or has not run"

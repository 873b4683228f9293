# Alert rules for Prometheus. List this file under rule_files, and name the scrape job cobra.
# docs/metrics.md describes the metrics. The thresholds are starting points.
groups:
  - name: cobra-service
    rules:
      - alert: CobraDown
        expr: up{job="cobra"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: CobraHasNoModel
        expr: cobra_model_loaded == 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no model, so records are waiting."

      - alert: CobraTopologyStalled
        expr: cobra_topology_running == 0 and ignoring (role) cobra_model_loaded == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.role }} topology is not processing records."

      - alert: CobraFallingBehind
        expr: cobra_lag_records > 10000 and deriv(cobra_lag_records[10m]) >= 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.role }} topology is behind and not catching up."

      - alert: CobraDeadLetters
        expr: >
          sum by (job, cause) (rate(cobra_dead_letters_total[10m]))
          > on (job) group_left 0.01 * sum by (job) (rate(cobra_predictions_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of records are refused as {{ $labels.cause }}. See cobra tail dead-letters."

      - alert: CobraFitFailed
        expr: cobra_last_fit_failed == 1 or increase(cobra_fits_failed_total[30m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "A fit failed on {{ $labels.instance }}; its log says why."

      - alert: CobraModelRefused
        expr: increase(cobra_models_refused_total[30m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} could not load a published model; its log says why."

      - alert: CobraForecastsFailing
        expr: sum by (job) (increase(cobra_forecasts_failed_total[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Some entities have labels but no forecast. The scorers' logs say why."

      - alert: CobraForecastsLate
        expr: >
          sum by (job) (rate(cobra_forecast_wait_seconds_sum[10m]))
          / sum by (job) (rate(cobra_forecast_wait_seconds_count[10m])) > 15 * 60
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Entities wait over 15 minutes for their new forecasts. Add scorers or --threads."

  - name: cobra-quality
    rules:
      - alert: CobraModelsHeldBack
        expr: max by (job) (cobra_models_held_back) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The gate is holding new models back. cobra models list says why."

      # Every instance tells the pipeline's total, but 0 while it starts, which increase() would
      # take for as many new rollbacks.
      - alert: CobraModelRolledBack
        expr: >
          max by (job) (cobra_rollbacks_total)
          > max by (job) (max_over_time(cobra_rollbacks_total[1d] offset 30m))
        labels: {severity: warning}
        annotations:
          summary: "A new model did worse, and the one before it serves again. cobra models list says why."

      - alert: CobraChallengerWorse
        expr: >
          min by (job) (cobra_challenger_loss_ratio - clamp_min(2 * cobra_challenger_loss_ratio_error, 0.02)) > 1
          and max by (job) (cobra_challenger_labels) >= 30
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The challenger is clearly worse than the champion. To end it, promote the champion."

      - alert: CobraChallengerBetter
        expr: >
          max by (job) (cobra_challenger_loss_ratio + clamp_min(2 * cobra_challenger_loss_ratio_error, 0.02)) < 1
          and max by (job) (cobra_challenger_labels) >= 30
        for: 30m
        labels: {severity: info}
        annotations:
          summary: "The challenger is clearly better than the champion. cobra models promote serves it."

      - alert: CobraModelOld
        expr: min by (job) (cobra_model_age_seconds) > 7 * 86400
        labels: {severity: warning}
        annotations:
          summary: "The serving model is over a week old. Check the trainer, its topic, and any pin."

      - alert: CobraNoBetterThanNaive
        expr: avg by (job) (cobra_live_naive_ratio) >= 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The live error is no better than that of a forecast with no model."

      - alert: CobraWorseThanMachine
        expr: avg by (job, scale) (cobra_live_worse_than_machine) >= 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One machine does clearly better than COBRA on the {{ $labels.scale }} scale. The status page names it."

      # For classes, the next two go by gauges. The counters follow the labels' arrival, and so
      # mislead where one class is labelled later than another. The ratio is there once the
      # gauges rest on enough labels.
      - alert: CobraLiveErrorHigh
        expr: >
          sqrt(sum by (job) (rate(cobra_judged_squared_error_total[30m]))
          / sum by (job) (rate(cobra_judged_total[30m])))
          > 1.5 * max by (job) (cobra_model_rmse)
          and sum by (job) (increase(cobra_judged_total[30m])) > 100
          or
          avg by (job) (cobra_live_pooled_log_loss and cobra_live_naive_ratio)
          > 1.5 * max by (job) (cobra_model_log_loss)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Live error is over 1.5 times the error in validation."

      - alert: CobraIntervalTooNarrow
        expr: >
          sum by (job) (rate(cobra_judged_covered_total[30m]))
          / sum by (job) (rate(cobra_judged_total[30m]))
          < max by (job) (cobra_model_coverage) - 0.1
          and sum by (job) (increase(cobra_judged_total[30m])) > 100
          unless on (job) cobra_model_log_loss
          or
          avg by (job) (cobra_live_pooled_coverage and cobra_live_naive_ratio and cobra_model_log_loss)
          < max by (job) (cobra_model_coverage) - 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The intervals, or the candidates of classes, hold far fewer true values than they should."

      - alert: CobraLabelsUnmatched
        expr: >
          sum by (job) (rate(cobra_labels_unmatched_total[6h]))
          > 0.1 * sum by (job) (rate(cobra_labels_received_total[6h]))
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Over 10% of labels find no record. Check their keys and --feedback-window."

      - alert: CobraUnfamiliarRecords
        expr: >
          sum by (job) (rate(cobra_predictions_without_neighbors_total[15m]))
          > 0.2 * sum by (job) (rate(cobra_predictions_total[15m]))
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Over 20% of records resemble no training row."

      - alert: CobraFeatureDrift
        expr: avg by (job, feature) (cobra_feature_drift) > 0.25
        for: 30m
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.feature }} has moved away from the training sample."

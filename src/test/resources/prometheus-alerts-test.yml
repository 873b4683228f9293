evaluation_interval: 1m
rule_files:
  - ../../../config/prometheus-alerts.yml

tests:
  - name: a healthy pipeline raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="cobra"}', values: 1+0x60}
      - {series: 'cobra_model_loaded{job="cobra"}', values: 1+0x60}
      - {series: 'cobra_topology_running{job="cobra",role="scoring"}', values: 1+0x60}
      - {series: 'cobra_lag_records{job="cobra",role="scoring"}', values: 90000-1000x60}
      - {series: 'cobra_predictions_total{job="cobra"}', values: 0+1000x60}
      - {series: 'cobra_predictions_without_neighbors_total{job="cobra"}', values: 0+10x60}
      - {series: 'cobra_dead_letters_total{job="cobra",cause="unreadable"}', values: 0+1x60}
      - {series: 'cobra_model_rmse{job="cobra"}', values: 2+0x60}
      - {series: 'cobra_model_coverage{job="cobra"}', values: 0.9+0x60}
      - {series: 'cobra_judged_total{job="cobra"}', values: 0+100x60}
      - {series: 'cobra_judged_covered_total{job="cobra"}', values: 0+88x60}
      - {series: 'cobra_judged_squared_error_total{job="cobra"}', values: 0+450x60}
      - {series: 'cobra_last_fit_failed{job="cobra"}', values: 1+0x5 0+0x54}
      - {series: 'cobra_models_held_back{job="cobra"}', values: 0+0x40 1+0x9 0+0x9}
      - {series: 'cobra_model_age_seconds{job="cobra"}', values: 86400+60x60}
      - {series: 'cobra_live_naive_ratio{job="cobra"}', values: 0.9+0x45 1.1+0x4 0.9+0x9}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 50m, exp_samples: []}
      - {expr: ALERTS, eval_time: 1h, exp_samples: []}

  - name: a sick pipeline raises everything
    interval: 1m
    input_series:
      - {series: 'up{job="cobra",instance="a"}', values: 0+0x60}
      - {series: 'cobra_model_loaded{job="cobra",instance="b"}', values: 0+0x60}
      - {series: 'cobra_model_loaded{job="cobra"}', values: 1+0x60}
      - {series: 'cobra_topology_running{job="cobra",role="scoring"}', values: 0+0x60}
      - {series: 'cobra_lag_records{job="cobra",role="scoring"}', values: 20000+1000x60}
      - {series: 'cobra_predictions_total{job="cobra"}', values: 0+1000x60}
      - {series: 'cobra_predictions_without_neighbors_total{job="cobra"}', values: 0+300x60}
      - {series: 'cobra_dead_letters_total{job="cobra",cause="unreadable"}', values: 0+50x60}
      - {series: 'cobra_fits_failed_total{job="cobra"}', values: 0+1x60}
      - {series: 'cobra_models_refused_total{job="cobra"}', values: 0+1x60}
      - {series: 'cobra_model_rmse{job="cobra"}', values: 2+0x60}
      - {series: 'cobra_model_coverage{job="cobra"}', values: 0.9+0x60}
      - {series: 'cobra_judged_total{job="cobra"}', values: 0+100x60}
      - {series: 'cobra_judged_covered_total{job="cobra"}', values: 0+60x60}
      - {series: 'cobra_judged_squared_error_total{job="cobra"}', values: 0+1600x60}
      - {series: 'cobra_labels_received_total{job="cobra"}', values: 0+200x60}
      - {series: 'cobra_labels_unmatched_total{job="cobra"}', values: 0+100x60}
      - {series: 'cobra_feature_drift{job="cobra",feature="a"}', values: 0.4+0x60}
      - {series: 'cobra_last_fit_failed{job="cobra"}', values: 1+0x60}
      - {series: 'cobra_models_held_back{job="cobra"}', values: 3+0x60}
      - {series: 'cobra_model_age_seconds{job="cobra"}', values: 604800+60x60}
      - {series: 'cobra_live_naive_ratio{job="cobra"}', values: 1+0x60}
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 1h
        exp_samples: [{labels: "{}", value: 15}]

  - name: a failed fit is not forgotten while no other succeeds
    interval: 1m
    input_series:
      - {series: 'cobra_fits_failed_total{job="cobra"}', values: 0 1+0x59}
      - {series: 'cobra_last_fit_failed{job="cobra"}', values: 0 1+0x59}
    promql_expr_test:
      - expr: count(ALERTS{alertname="CobraFitFailed",alertstate="firing"})
        eval_time: 1h
        exp_samples: [{labels: "{}", value: 1}]

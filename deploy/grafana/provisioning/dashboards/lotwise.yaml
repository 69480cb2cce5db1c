apiVersion: 1
providers:
  - name: Lotwise
    folder: Lotwise
    type: file
    options:
      path: /etc/grafana/dashboards

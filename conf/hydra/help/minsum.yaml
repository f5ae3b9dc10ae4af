defaults:
  - default

template: |
  usage: minsum run [-m] [--config-dir FOLDER] [KEY=VALUE ...]

  Run an algorithm on a data set and record it in MLflow. With -m, run every combination of
  comma-separated values that is not recorded yet.

    minsum run dataset=iris k=3 outliers=8 algorithm=primal_dual epsilon=0.5
    minsum run -m algorithm=primal_dual,hst,kmeans epsilon=0.1,0.3,1 seed=0,1,2
    minsum run -m experiment=epsilon hydra/launcher=joblib

  == Groups (GROUP=OPTION) ==

  $APP_CONFIG_GROUPS
  == Config (KEY=VALUE) ==

  $CONFIG
  --hydra-help lists Hydra's own flags.

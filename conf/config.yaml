defaults:
  - _self_
  - dataset: blobs
  - algorithm: primal_dual
  - bound: neighbour
  - experiment: null
  - override hydra/help: minsum
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

k: 3
outliers: 0 # a count, or a share of the points such as 0.05 or 5%
metric: null # null: the data set's own, which for points is sqeuclidean
epsilon: 0.1
polish: false # improve the algorithm's answer by local search, and fill it up to n' points
seed: 0

output_dir: outputs
tracking_uri: ${oc.env:MLFLOW_TRACKING_URI,null} # null: mlflow.db in output_dir
timeout: null # seconds, after which an algorithm is stopped
force: false # do runs again that the store already has
max_jobs: 50 # a parallel launcher gets the runs in at most this many jobs
quick: false # use the experiment's smaller settings

experiment:
  description: ""
  grid: {}
  cases: []
  quick: {}
  measures: {}
  figures: {}

hydra:
  output_subdir: null # the config is stored with the run
  job:
    name: minsum
    chdir: false
  run:
    dir: .
  sweep:
    dir: ${output_dir}/jobs
    subdir: .

# @package _global_
# A hub with leaves, on which the primal-dual's ratio grows like b⁴: 267 at b = 4, and 839 at b = 5.
# k and ε follow the base unless they are given.
dataset:
  _target_: minsum.experiments.datasets.hub.hub
  base: 4
  metric: ${metric} # sqeuclidean or chebyshev
  beside: row # or pile, where unsplit_cost over the optimum grows like b⁵

k: ${hub_clusters:${dataset.base},${dataset.beside}}
epsilon: ${hub_epsilon:${dataset.base}}

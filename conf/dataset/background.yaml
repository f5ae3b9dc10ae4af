# Gaussian clusters in uniform background noise.
defaults:
  - blobs
  - _self_

separation: 10.0
outlier_kind: background

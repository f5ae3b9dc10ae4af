# Gaussian clusters of unequal sizes and spreads.
defaults:
  - blobs
  - _self_

size_ratio: 5.0
spread_ratio: 3.0

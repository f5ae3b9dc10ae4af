# Student's t clusters.
defaults:
  - blobs
  - _self_

degrees_of_freedom: 3.0

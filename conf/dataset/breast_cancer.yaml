_target_: minsum.experiments.datasets.bundled.bundled
name: breast_cancer
standardise: false

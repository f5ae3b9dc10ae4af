_target_: minsum.experiments.datasets.bundled.bundled
name: digits
standardise: false

_target_: minsum.experiments.datasets.bundled.bundled
name: iris
standardise: false

_target_: minsum.experiments.datasets.bundled.bundled
name: wine
standardise: false

"""The Hydra configs, found at ``pkg://minsum.conf``."""

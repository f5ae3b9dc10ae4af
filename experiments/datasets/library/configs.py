"""``dataset=NAME`` for each line of the catalogue, with no YAML file to keep in step."""

from hydra.core.config_store import ConfigStore

from .catalogue import catalogue


def register_configs() -> None:
    """A YAML file of the same name, such as a user's own, takes precedence."""
    for name in catalogue():
        node = {
            "_target_": "minsum.experiments.datasets.fetch",
            "name": name,
            "standardise": False,
            "sample": None,
            "random_state": "${seed}",
        }
        ConfigStore.instance().store(group="dataset", name=name, node=node)

"""``dataset=NAME`` for each line of the catalogue, with no YAML file to keep in step."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hydra.core.config_store import ConfigStore

from .catalogue import catalogue


@contextmanager
def library_configs(*config_dirs: Path | str | None) -> Iterator[None]:
    """Hydra would merge a stored config into a user's file of the same name, in any application.

    So these last for one command, and leave out the names that `config_dirs` have.
    """
    folders = [Path(folder, "dataset") for folder in config_dirs if folder]
    own = {path.stem for folder in folders for path in folder.glob("*.yaml")}
    store = ConfigStore.instance()
    stored = store.repo.setdefault("dataset", {})
    names = [name for name in catalogue() if name not in own and f"{name}.yaml" not in stored]
    for name in names:
        node = {
            "_target_": "minsum.experiments.datasets.fetch",
            "name": name,
            "standardise": False,
            "sample": None,
            "random_state": "${seed}",
        }
        store.store(group="dataset", name=name, node=node)
    try:
        yield
    finally:
        for name in names:
            stored.pop(f"{name}.yaml", None)
        if not stored:
            store.repo.pop("dataset", None)

"""The experiments of the study, and how each is run."""

from pathlib import Path

from hydra.core.override_parser.types import Quote, QuotedString

from ..config import Spec
from ..datasets.library.catalogue import catalogue
from ..datasets.library.download import DownloadError, fetch_file, find_file

# The most important first. The second line's runs serve the table of claims alone.
EXPERIMENTS = (
    *("practice", "real_epsilon", "real_outliers", "bad_families"),
    *("growth", "anomalies", "phases", "whole_sets"),
    *("running_time", "slack", "base", "star", "solvers", "rings", "consistency"),
)
# On small instances. They run only when they are asked for.
FURTHER_EXPERIMENTS = (
    *("epsilon", "outliers", "epsilon_ratios", "outlier_ratios"),
    *("metric_size", "metric_clusters", "worst_case", "recovery"),
)

# The claims need less of these than their own figures do.
_NARROWED = {
    "slack": ["bound.time_limit=1"],
    "base": ["bound=neighbour"],
    "solvers": ["algorithm=fixed_k,hst"],
    "rings": ["algorithm=search"],
    "consistency": ["algorithm=exact,optimal_kmeans,optimal_kmedian"],
}
_JOBS_PER_WORKER = 24


def overrides_of(name: str, folder: Path, quick: bool, n_workers: int) -> list[str]:
    path = QuotedString(folder.as_posix().replace("${", r"\${"), Quote.single).with_quotes()
    overrides = [f"experiment={name}", f"output_dir={path}", f"quick={quick}"]
    overrides += _NARROWED.get(name, [])
    if name in ("epsilon", "outliers"):  # as a first example, they have the quick bound
        overrides += ["bound=exact", f"bound.time_limit={1 if quick else 10}"]
    if n_workers > 1:
        overrides += [
            "hydra/launcher=joblib",
            f"hydra.launcher.n_jobs={n_workers}",
            f"max_jobs={n_workers * (1 if quick else _JOBS_PER_WORKER)}",
        ]
    return overrides


class Supply:
    """Fetches the library's data. After one failure it tries no other download."""

    def __init__(self) -> None:
        self.failure = ""
        self._is_here: dict[str, bool] = {}

    @property
    def missing(self) -> list[str]:
        return sorted(name for name, is_here in self._is_here.items() if not is_here)

    def serves(self, spec: Spec) -> bool:
        name = spec.settings["dataset"]
        if name not in self._is_here:
            self._is_here[name] = name not in catalogue() or self._get(name)
        return self._is_here[name]

    def _get(self, name: str) -> bool:
        get = find_file if self.failure else fetch_file
        try:
            return all(map(get, catalogue()[name].sources))
        except DownloadError as error:
            self.failure = str(error)
            return False

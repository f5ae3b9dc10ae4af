"""The experiments of the study, and how each is run."""

from pathlib import Path

from hydra.core.override_parser.types import Quote, QuotedString

EXPERIMENTS = (
    *("epsilon", "outliers", "epsilon_ratios", "outlier_ratios", "base"),
    *("metric_size", "metric_clusters", "solvers", "slack", "star", "running_time"),
    *("rings", "consistency", "worst_case", "recovery"),
)

# As a first example these two run with the quick bound. The study gives them a strong one.
_DEMONSTRATIONS = ("epsilon", "outliers")
_JOBS_PER_WORKER = 8


def overrides_of(name: str, folder: Path, quick: bool, n_workers: int) -> list[str]:
    path = QuotedString(folder.as_posix().replace("${", r"\${"), Quote.single).with_quotes()
    overrides = [f"experiment={name}", f"output_dir={path}", f"quick={quick}"]
    if name in _DEMONSTRATIONS:
        overrides += ["bound=exact", f"bound.time_limit={1 if quick else 10}"]
    if n_workers > 1:
        overrides += [
            "hydra/launcher=joblib",
            f"hydra.launcher.n_jobs={n_workers}",
            f"max_jobs={n_workers * (1 if quick else _JOBS_PER_WORKER)}",
        ]
    return overrides

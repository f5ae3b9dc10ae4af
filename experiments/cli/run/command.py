"""The Hydra application."""

import sys
from contextlib import chdir, closing
from pathlib import Path
from typing import Any

import hydra
from hydra._internal.utils import get_args_parser
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ...config import CommandError, Spec, check_keys, import_from
from ...config.settings import named
from ...datasets.library.configs import library_configs
from ..terminal import bar


def main(argv: list[str]) -> int:
    """Hydra does single runs and its own flags, such as ``--cfg``; `run_sweep` does the grids."""
    parser = get_args_parser()
    parser.prog = "minsum run"
    arguments = parser.parse_intermixed_args(argv)
    config_dir = Path(arguments.config_dir) if arguments.config_dir else None
    keys = {override.partition("=")[0].lstrip("+") for override in arguments.overrides}
    asks = (arguments.help, arguments.hydra_help, arguments.cfg, arguments.info)
    only_shows = any(asks) or arguments.shell_completion
    if (arguments.multirun or "experiment" in keys) and not (only_shows or "hydra/sweeper" in keys):
        # Imported late, as in `_run_one`, to keep --help quick.
        from ...sweep import run_sweep
        from .summary import print_sweep

        if arguments.config_name or arguments.config_path:
            raise CommandError("a sweep takes its own configs from --config-dir, as an experiment")
        return print_sweep(run_sweep(arguments.overrides, config_dir, _warn, bar))

    import_from(config_dir)
    flags = [argument for argument in argv if argument not in arguments.overrides]
    saved, sys.argv = sys.argv, ["minsum run", *arguments.overrides, *flags]
    try:
        with library_configs(config_dir, arguments.config_path):
            _run_one()
    except SystemExit as stop:
        if stop.code and not (arguments.config_name or arguments.config_path):
            _name_unknown_key(arguments.overrides, config_dir)
        return int(stop.code or 0)
    finally:
        sys.argv = saved
    return 0


def _warn(message: str) -> None:
    print(f"minsum run: warning: {message}", file=sys.stderr)


def _name_unknown_key(overrides: list[str], config_dir: Path | None) -> None:
    """Hydra has said that it cannot override a key, but not which one may have been meant."""
    from ...sweep import open_grid
    from ...sweep.grid import UnknownKeyError

    try:
        with open_grid(overrides, config_dir) as grid:
            next(grid.runs(), None)
    except CommandError as error:
        if isinstance(error.__cause__, UnknownKeyError) or isinstance(error, UnknownKeyError):
            print(f"minsum run: {error}", file=sys.stderr)


@hydra.main(config_path="pkg://minsum.conf", config_name="config", version_base="1.3")
def _run_one(config: DictConfig) -> float:
    """Returns the cost, for a sweeper that optimises."""
    from ...store import Outcome
    from ...sweep import Runner, open_store
    from .summary import describe_problem, describe_run

    try:
        spec = Spec.from_config(config, HydraConfig.get().runtime.choices, label="")
    except OmegaConfBaseException as error:
        raise CommandError(str(error)) from None
    hydra_node: Any = HydraConfig.get()
    (spec,) = named([spec], hydra_node.overrides.task)
    for message in check_keys([spec], OmegaConf.to_container(hydra_node)):
        _warn(message)
    job_folder = Path.cwd()
    with chdir(hydra_node.runtime.cwd):
        store = open_store(spec.config)
        store.describe(spec.experiment, spec.layout)
        with closing(Runner(store, job_folder)) as runner:
            record, reused = runner.run(spec)
    if "cost" in record.metrics:
        print(describe_run(record))
    if "trace_fault" in record.facts:
        _warn(record.facts["trace_fault"])
    print(f"run {record.run_id} {'was already' if reused else 'is'} in {store.location}")
    if record.outcome != Outcome.FINISHED:
        raise CommandError(describe_problem(record.outcome, "", record.facts["reason"], reused))
    return record.metrics["cost"]

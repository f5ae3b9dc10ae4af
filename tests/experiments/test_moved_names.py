"""The names that users copied from release 0.1.0. Never take one out."""

from importlib import import_module

import pytest
from hydra.utils import get_object

from minsum.experiments import current_target
from minsum.experiments.report import tabulate
from tests.experiments.records import record

NAMES = """
cli.main datasets.Dataset datasets.adversarial.adversarial datasets.bundled.bundled
datasets.graphs.expander datasets.graphs.random_graph datasets.graphs.star datasets.graphs.tree
datasets.ladder.ladder datasets.points.mixture datasets.points.multiscale datasets.points.rings
datasets.points.uniform enumeration.centroid_optimum measures.aspect_ratio measures.consistency
measures.slack references.exact_bound report.load_runs report.plot_clusters report.plot_curves
report.plot_lambda_path
"""


@pytest.mark.parametrize("name", NAMES.split())
def test_it_resolves_as_a_target_and_as_an_import(name):
    target = f"minsum.experiments.{name}"
    module, _, last = target.rpartition(".")
    found = get_object(target)
    assert callable(found)
    assert found is getattr(import_module(module), last) is get_object(current_target(target))


def test_a_run_under_the_new_name_replaces_one_under_the_old():
    old = "minsum.experiments.references.exact_bound"
    assert current_target(old) != old
    runs = tabulate([record(12, **{"bound._target_": each}) for each in (old, current_target(old))])
    assert list(runs["superseded"]) == [True, False] and runs["bound._target_"][0] == old

"""A user's project: functions and configs that join a sweep through --config-dir."""

SOURCE = '''
import os, signal, time
from pathlib import Path
import numpy as np
from minsum import Solution, Status, TooLargeError, lower_bound, solve_primal_dual
from minsum.bounds import Bound

def line(n, seed):
    return np.sort(np.random.default_rng(seed).random(n))[:, None], np.arange(n) * 2 // n

def slices(instance, note=""):
    """Equal slices of the first n' points."""
    labels = np.arange(instance.n_points) * instance.n_clusters // instance.n_clustered
    return np.where(labels < instance.n_clusters, labels, -1)

def faulty(instance, fault):
    labels = np.arange(instance.n_points) % instance.n_clusters
    if fault == "decline":
        raise TooLargeError("too many points for me")
    if fault == "die" and Path("fuse").exists():
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "one_cluster":
        return 0 * labels
    if fault == "cheap":
        return Solution(labels, 0.0, len(labels), Status.FEASIBLE)
    if fault == "optimal":
        return Solution.from_labels(instance, labels, Status.OPTIMAL)
    if fault == "die":
        return labels
    raise RuntimeError(fault)

def broken(instance, epsilon, fault):
    """The real diagnostics, with labels that do not live up to them."""
    real = solve_primal_dual(instance, epsilon)
    labels = np.arange(instance.n_points) % instance.n_clusters
    if fault == "coverage":
        labels[instance.n_clusters:] = -1
    return Solution.from_labels(instance, labels, diagnostics=real.diagnostics)

def slow_after_seed_0(instance, seed):
    time.sleep(600 * seed)
    return slices(instance)

def claiming(instance, bound):
    """Poor labels, and a bound that they cannot refute themselves."""
    labels = np.arange(instance.n_points) % instance.n_clusters
    return Solution.from_labels(instance, labels, diagnostics={"lower_bound": bound})

def traced(instance):
    traces = {"trace": [(0.0002, 99), (0.0004, 98), (2, 97)], "bound_trace": [(0, 1e9)]}
    return Solution.from_labels(instance, slices(instance), diagnostics=traces)

def overstated(instance, solution, n_outliers):
    """A bound that is false for one number of outliers."""
    true = lower_bound(instance)
    return Bound(1e30, "mine", true.certificate) if instance.n_outliers == n_outliers else true

def writer(instance):
    Path("written").touch()
    return slices(instance)

def dropping(instance, epsilon):
    return np.append(slices(instance)[:-1], -1)

def two_far_groups():
    return np.array([0, 1, 2, 3, 1e6, 1e6 + 1, 1e6 + 2, 1e6 + 3])

def largest_cluster(trial):
    return {"largest": np.bincount(trial.solution.labels + 1)[1:].max()}
'''

CONFIGS = {
    "dataset/line": "{_target_: my_methods.line, n: 12, seed: '${seed}'}",
    "dataset/far": "{_target_: my_methods.two_far_groups}",
    "algorithm/slices": "{_target_: my_methods.slices, note: ''}",
    "algorithm/faulty": "{_target_: my_methods.faulty, fault: die}",
    "algorithm/broken": "_target_: my_methods.broken\nepsilon: ${epsilon}\nfault: cost",
    "algorithm/slow": "{_target_: my_methods.slow_after_seed_0, seed: '${seed}'}",
    "algorithm/claiming": "{_target_: my_methods.claiming, bound: 0}",
    "algorithm/dropping": "{_target_: my_methods.dropping, epsilon: '${epsilon}'}",
    "bound/overstated": "{_target_: my_methods.overstated, n_outliers: 0}",
    "experiment/mine": """
description: Slices <b>against</b> k.
grid: {dataset: line, algorithm: slices, k: [2, 3], seed: range(2)}
cases: [{dataset.n: 10}, {dataset.n: 14, outliers: 2}]
quick: {grid: {seed: 0}}
measures: {largest: {_target_: my_methods.largest_cluster}}
figures: {largest_vs_k: {x: k, y: largest}}
""",
}


def write_project(folder):
    (folder / "my_methods.py").write_text(SOURCE)
    for name, text in CONFIGS.items():
        path = folder / "conf" / f"{name}.yaml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

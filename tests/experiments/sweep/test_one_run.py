import numpy as np
import pytest
import yaml
from sklearn.datasets import load_iris

from minsum import Instance, min_sum_cost
from minsum.bounds import load_certificate, save_certificate
from minsum.experiments.cli import main
from minsum.experiments.report import load_runs
from tests.oracles import brute_force_optimum


def files_of(project, row):
    return project / "outputs" / "artifacts" / row["run_id"] / "artifacts"


def test_a_run_is_recorded_with_all_that_it_needs(run, project, capsys):
    assert run("dataset=iris", "k=3", "outliers=7", "algorithm=primal_dual", "epsilon=0.5") == 0
    ((_, row),) = load_runs("outputs").iterrows()
    labels = np.load(files_of(project, row) / "labels.npz")["labels"]
    points = load_iris().data
    assert row["cost"] == pytest.approx(min_sum_cost(points, labels))
    assert row["n_clustered"] == (labels >= 0).sum()
    assert row["data_hash"] == Instance(points, 3).data_hash
    assert (row["seed"], row["epsilon"], row["guarantee_check"]) == (0, 0.5, "proved")
    assert 0 < row["lower_bound"] < row["best_known"] and row["seconds"] > 0
    config = yaml.safe_load((files_of(project, row) / "config.yaml").read_text())
    assert config["algorithm"]["epsilon"] == 0.5
    printed = capsys.readouterr().out
    certified = float(printed.partition("certified ratio     at most ")[2].split()[0])
    assert "(interval)" in printed
    assert 1 <= certified / (row["cost"] / row["diagnostics.dual_bound"]) < 1.001


def test_both_ratios_agree_with_brute_force(run, project):
    assert (
        run(
            "-m",
            "algorithm=primal_dual",
            "epsilon=1",
            "k=3",
            "outliers=1",
            "dataset.n=10",
            "bound=exact",
            "seed=0,1,2",
            "polish=false,true",
        )
        == 0
    )
    runs = load_runs("outputs")
    assert (runs["n_clustered"] < 9).any() and (runs[runs["polish"]]["n_clustered"] == 9).all()
    for _, row in runs.iterrows():
        points = np.load(files_of(project, row) / "data.npy")
        for prefix, kept in (("", 9), ("equal_", int(row["n_clustered"]))):
            expected = row["cost"] / brute_force_optimum(Instance(points, 3, 10 - kept))
            assert row[f"{prefix}ratio_kind"] == "exact"
            assert (
                row[f"{prefix}ratio_low"] == row[f"{prefix}ratio_high"] == pytest.approx(expected)
            )
    assert main(["check", "outputs"]) == 0


def test_every_algorithm_and_bound_can_be_chosen(run):
    names = "primal_dual,primal_dual_fixed_k,search,exact,ilp,hst,kmeans,fixed_k,random"
    assert run("-m", f"algorithm={names}", "dataset.n=8", "outliers=1") == 0
    runs = load_runs("outputs").set_index("algorithm")
    assert runs.loc["primal_dual_fixed_k", "diagnostics.branch"] == "fixed_k"
    # The bound is weak, but the proofs of ilp and exact serve every run on the instance.
    assert (runs["ratio_kind"] == "exact").all() and len(runs) == 9
    assert run("-m", "bound=sdp,cluster_lp,auto", "dataset.n=8", "k=3") == 0
    assert {"sdp", "cluster_lp"} <= set(load_runs("outputs")["bound_method"])


@pytest.mark.parametrize(
    ("fault", "reason"), [("cost", "times the known"), ("coverage", "promises")]
)
def test_a_broken_guarantee_is_loud_and_kept(run, capsys, fault, reason):
    assert (
        run("-m", "dataset=far", "algorithm=broken", f"algorithm.fault={fault}", "epsilon=0.5") == 1
    )
    assert "GUARANTEE VIOLATED" in capsys.readouterr().err
    ((_, row),) = load_runs("outputs").iterrows()
    assert row["outcome"] == "violated" and reason in row["reason"] and row["cost"] >= 0


@pytest.mark.parametrize(
    ("fault", "outcome", "reason"),
    [
        ("decline", "declined", "too many points"),
        ("one_cluster", "failed", "into 1 clusters"),
        ("optimal", "violated", "optimal"),
        ("oops", "failed", "RuntimeError: oops"),
    ],
)
def test_a_run_without_a_sound_result_is_recorded(run, capsys, fault, outcome, reason):
    assert run("algorithm=faulty", f"algorithm.fault={fault}") == 1
    errors = capsys.readouterr().err
    assert reason in errors and "Traceback" not in errors
    ((_, row),) = load_runs("outputs").iterrows()
    assert row["outcome"] == outcome and reason in row["reason"]


def test_force_does_a_finished_run_again(run):
    assert [run(*flags) for flags in ([], ["force=true"], [])] == [0, 0, 0]
    runs = load_runs("outputs")
    assert list(runs["superseded"]) == [True, False] and "force" not in runs


def test_a_solvers_own_cost_is_not_trusted(run):
    assert run("dataset=far", "algorithm=faulty", "algorithm.fault=cheap") == 0
    assert load_runs("outputs")["cost"].item() > 1e12


@pytest.mark.parametrize("flags", [(), ("-m",)])
def test_a_run_says_how_its_file_was_read(run, project, capsys, flags):
    (project / "points.csv").write_text("a,lead\n0.5,ND\n1.5,ND\n5.5,2\n7.5,ND\n")
    assert run(*flags, "dataset=file", "dataset.path=points.csv") == 0
    reading = "columns a | set aside lead (mostly text)"
    assert reading in capsys.readouterr().out and load_runs("outputs")["reading"].item() == reading


def test_a_file_with_an_awkward_name_is_read(run, project):
    (project / "k=3").mkdir()
    (project / "k=3" / "données, v1 ${x}.csv").write_text("a,b\n0.5,0\n0.5,1\n5.5,0\n5.5,2\n")
    assert run("-m", "dataset=file", r"dataset.path='k=3/données, v1 \${x}.csv'") == 0
    assert load_runs("outputs")["cost"].item() == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-m", "algorithm=nonesuch"], "nonesuch"),
        (["-m", "colour=1,2"], "colour"),
        (["dataset=file"], "dataset.path"),
        (["-m", "dataset=file"], "dataset.path"),
        (["k=2,3"], "--multirun"),
        (["-m", "k=range(0)"], "empty"),
        (["-m", "timeout=soon"], "timeout must be"),
        (["force=2"], "force must be"),
        (["dataset=expander", "metric=cityblock"], "needs points"),
        (["experiment=mine", "+experiment.figures.largest_vs_k.z=1"], "takes the keys"),
    ],
)
def test_a_mistake_gets_a_message(run, capsys, arguments, message):
    assert run(*arguments) == 1
    errors = capsys.readouterr().err
    assert message in errors and "Traceback" not in errors


def test_check_refuses_a_certificate_or_labels_that_do_not_fit(run, project, capsys):
    assert run("-m", "k=2,6") == 0
    coarse, fine = (files_of(project, row) for _, row in load_runs("outputs").iterrows())
    assert main(["check", "outputs"]) == 0
    (coarse / "certificate.npz").unlink()
    save_certificate(load_certificate(fine / "certificate.npz"), coarse / "certificate.npz")
    np.savez(fine / "labels.npz", labels=np.arange(12) % 6)
    assert main(["check", "outputs"]) == 1
    errors = capsys.readouterr().err
    assert "certificate.npz proves" in errors and "its labels give" in errors


@pytest.mark.parametrize("flags", [("-m",), ("hydra.run.dir=job",)])
def test_relative_paths_start_where_the_command_does(run, project, flags):
    (project / "points.csv").write_text("a\n0.5\n1.5\n5.5\n7.5\n")
    (project / "conf/algorithm/writer.yaml").write_text("_target_: my_methods.writer")
    data = ("dataset=file", "dataset.path=points.csv", "algorithm=writer")
    assert run(*flags, *data, "hydra.job.chdir=true") == 0
    assert load_runs("outputs")["cost"].item() == 5 and len(list(project.rglob("*.db"))) == 1
    (written,) = project.rglob("written")
    assert written.parent.name in ("job", "jobs")


def test_outliers_may_be_a_percentage(run, capsys):
    assert run("dataset.n=40", "outliers=5%") == 0
    assert run("-m", "dataset.n=40", "outliers=0.05,5%,12.5%,150%") == 1
    assert "150%" in capsys.readouterr().err
    assert list(load_runs("outputs")["n_outliers"].dropna()) == [2, 5]

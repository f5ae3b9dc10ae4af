from minsum.experiments.config.run_names import run_name, swept

COMMON = {"dataset": "blobs", "k": 3, "polish": False}


def names(overrides, *runs):
    runs = [COMMON | run for run in runs]
    return [run_name(run, swept(overrides.split(), runs)) for run in runs]


def test_a_name_has_the_swept_values_that_its_run_has():
    hst = {"algorithm": "hst", "algorithm.random_state": 0}
    assert names(
        "algorithm=hst k=3 algorithm.n_trees=1 seed=0 polish=true timeout=5",
        hst | {"algorithm.n_trees": 1, "seed": 0},
        hst | {"algorithm.n_trees": 3, "seed": 0, "polish": True},
        {"algorithm": "kmeans", "algorithm.random_state": 1, "seed": 1},
    ) == [
        "hst on blobs, n_trees=1, seed=0",
        "hst + polish on blobs, n_trees=3, seed=0",
        "kmeans on blobs, seed=1",
    ]


def test_a_single_run_shows_what_was_given_and_a_file_its_name():
    run = {"algorithm": "hst", "dataset": "file", "dataset.path": "a.csv", "seed": 0}
    assert names("dataset=file dataset.path=a.csv k=3", run) == ["hst on a.csv, k=3"]

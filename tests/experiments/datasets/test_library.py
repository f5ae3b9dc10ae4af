"""Downloads are tested against a server on loopback. No test can reach any other address."""

import csv
import gzip
import hashlib
import io
import os
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import yaml
from hydra.utils import get_object

from minsum.experiments.cli import main
from minsum.experiments.datasets import DownloadError, catalogue, fetch
from minsum.experiments.datasets.library import catalogue as catalogue_module
from minsum.experiments.datasets.library import download
from minsum.experiments.report import load_runs

POINTS = np.array([[0, 0], [1, 0], [0, 1], [9, 9], [9, 8], [50, -7]])


def npz(**arrays):
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


FILES = {
    "plane.gz": gzip.compress("".join(f"{x} {y}\n" for x, y in POINTS).encode()),
    "plane.labels.gz": gzip.compress(b"1\n1\n1\n2\n2\n0\n"),
    "odd.npz": npz(X=POINTS.astype(np.int16), y=[0, 0, 0, 0, 0, 1]),
    "cut.txt": b"4 3 J\n1 2 5\n2 3 1\n4 1 6\n",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, body = self.server, FILES[self.path[1:]]
        server.asked.append(self.path)
        if server.together:
            server.together.wait(10)
        if server.fault == "dropped":
            return
        self.send_response(404 if server.fault == "missing" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut": body[:9], "changed": body[::-1]}.get(server.fault, body))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A library of three sets on loopback, an empty data folder and an empty cache."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.fault, server.together = [], None, None
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def source(file):
        url = f"http://127.0.0.1:{server.server_port}/{file}"
        return [f"own/{file}", len(FILES[file]), hashlib.sha256(FILES[file]).hexdigest(), url]

    header = catalogue_module.CATALOGUE.read_text(encoding="utf-8").splitlines()[0].split(",")
    rows = [
        ["plane", "text", 6, 2, 2, 1, "A", "B", *source("plane.gz"), *source("plane.labels.gz")],
        ["odd", "npz", 6, 2, "", 1, "A", "A", *source("odd.npz")],
        ["cut", "weights", 4, "", "", "", "A", "", *source("cut.txt")],
    ]
    with (tmp_path / "catalogue.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([header, *rows])
    resolve = socket.getaddrinfo

    def only_this_server(host, port, *others, **options):
        assert (host, port) == server.server_address
        return resolve(host, port, *others, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_this_server)
    monkeypatch.setattr(catalogue_module, "CATALOGUE", tmp_path / "catalogue.csv")
    monkeypatch.setattr(download, "user_cache_path", lambda _: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("MINSUM_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("MINSUM_OFFLINE")
    yield server
    server.shutdown()
    server.server_close()


def contents(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def test_a_set_is_downloaded_once_and_comes_with_its_labels(server, tmp_path, capsys):
    for _ in range(2):
        data = fetch("plane")
        assert np.array_equal(data.X, POINTS) and data.metric == "sqeuclidean"
        assert data.true_labels.tolist() == [0, 0, 0, 1, 1, -1]
    assert len(server.asked) == 2 and capsys.readouterr() == ("", "")
    assert contents(tmp_path / "data") == ["own", "own/plane.gz", "own/plane.labels.gz"]


def test_anomaly_marks_become_outliers_and_edges_become_distances(server):
    odd, cut = fetch("odd"), fetch("cut")
    assert odd.X.dtype == float and odd.true_labels.tolist() == [0, 0, 0, 0, 0, -1]
    assert cut.metric == "precomputed"
    assert cut.X.tolist() == [[0, 5, 0, 6], [5, 0, 1, 0], [0, 1, 0, 0], [6, 0, 0, 0]]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("missing", "404"), ("cut", "half way"), ("changed", "SHA-256"), ("dropped", "connection")],
)
def test_a_failed_download_leaves_nothing_and_says_what_to_do(server, tmp_path, fault, cause):
    server.fault = fault
    with pytest.raises(DownloadError, match=cause) as caught:
        fetch("odd")
    (line,) = str(caught.value).splitlines()
    assert catalogue()["odd"].data.url in line and line.endswith(str(tmp_path / "data/own/odd.npz"))
    assert contents(tmp_path / "data") == []
    server.fault = None
    assert len(fetch("odd").X) == 6


def test_offline_nothing_is_asked_for_and_a_wrong_file_is_named(server, tmp_path, monkeypatch):
    monkeypatch.setenv("MINSUM_OFFLINE", "1")
    with pytest.raises(DownloadError, match="MINSUM_OFFLINE"):
        fetch("cut")
    assert not (tmp_path / "data").exists()
    path = tmp_path / "data/own/cut.txt"
    path.parent.mkdir(parents=True)
    path.write_bytes(FILES["cut.txt"].replace(b"5", b"7"))
    with pytest.raises(DownloadError, match=r"cut\.txt has the wrong SHA-256"):
        fetch("cut")
    assert not server.asked
    monkeypatch.setenv("MINSUM_OFFLINE", "0")
    assert fetch("cut").X[0, 1] == 5


def test_a_read_only_folder_is_read_and_the_rest_goes_to_the_cache(server, tmp_path, monkeypatch):
    fetch("cut")
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path / "data")  # root too
    assert len(fetch("cut").X) == 4 and len(fetch("odd").X) == 6
    assert contents(tmp_path / "data") == ["own", "own/cut.txt"]
    assert contents(tmp_path / "cache") == ["own", "own/odd.npz"] and len(server.asked) == 2


def test_two_workers_may_fetch_at_once(server, tmp_path):
    server.together = threading.Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        assert all(np.array_equal(data.X, POINTS) for data in pool.map(fetch, ["odd"] * 2))
    assert contents(tmp_path / "data") == ["own", "own/odd.npz"]


def test_a_sample_is_seeded_and_keeps_rows_with_their_labels(server):
    whole = fetch("plane")
    samples = [fetch("plane", sample=3, random_state=seed) for seed in (0, 0, 1)]
    assert np.array_equal(samples[0].X, samples[1].X)
    assert not np.array_equal(samples[0].X, samples[2].X)
    for sample in samples:
        rows = [POINTS.tolist().index(row) for row in sample.X.tolist()]
        assert len(set(rows)) == 3 and np.array_equal(sample.true_labels, whole.true_labels[rows])
    assert np.array_equal(fetch("plane", sample=99).X, POINTS)
    matrix = fetch("cut", sample=3).X
    assert matrix.shape == (3, 3) and np.array_equal(matrix, matrix.T)


def test_standardising_follows_the_sample_and_gives_a_matrix_mean_one(server):
    points = fetch("odd", sample=4, standardise=True).X
    assert np.allclose(points.mean(axis=0), 0) and np.allclose(points.std(axis=0), 1)
    assert np.array_equal(fetch("cut", standardise=True).X, fetch("cut").X / 2)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("Shutle", {}, "did you mean 'shuttle'"),
        ("s1", {"sample": 0.5}, "sample"),
        ("s1", {"standardise": "no"}, "true or false"),
    ],
)
def test_bad_arguments_are_refused_before_any_file_is_needed(name, options, message):
    with pytest.raises(ValueError, match=message):
        fetch(name, **options)


def test_each_line_of_the_catalogue_is_a_config_unless_the_user_has_its_name(project, capsys):
    def shown(*overrides):
        assert main(["run", "--config-dir", "conf", "--cfg", "job", "--resolve", *overrides]) == 0
        return yaml.safe_load(capsys.readouterr().out)["dataset"]

    node = shown("dataset=g05_60.0", "dataset.sample=9", "seed=4")
    assert (node["name"], node["sample"], node["random_state"]) == ("g05_60.0", 9, 4)
    assert get_object(node["_target_"]) is fetch
    (project / "conf/dataset/mnist.yaml").write_text("_target_: my_methods.two_far_groups")
    assert shown("dataset=mnist") == {"_target_": "my_methods.two_far_groups"}


def test_a_sweep_runs_on_a_set_by_name(server, run):
    assert run("-m", "dataset=odd,plane", "outliers=1") == 0
    odd, plane = load_runs("outputs").sort_values("dataset").to_dict("records")
    assert odd["outlier_recall"] == plane["adjusted_rand"] == 1 and np.isnan(odd["adjusted_rand"])


def test_each_file_of_the_catalogue_has_its_own_place_and_a_hash():
    sources = [source for entry in catalogue().values() for source in entry.sources]
    assert len({source.file for source in sources}) == len(sources)
    assert all(len(each.sha256) == 64 and each.url.startswith("https://") for each in sources)

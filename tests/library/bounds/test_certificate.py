import zipfile

import numpy as np
import pytest

from minsum import Instance, lower_bound
from minsum.bounds import certificate as storage
from minsum.bounds import check_certificate, load_certificate, save_certificate

INSTANCE = Instance(np.random.default_rng(0).random((14, 2)), n_clusters=3, n_outliers=1)


@pytest.mark.parametrize("method", ["neighbour", "sdp", "cluster_lp"])
def test_a_saved_certificate_proves_the_same(method, tmp_path):
    bound = lower_bound(INSTANCE, method=method)
    save_certificate(bound.certificate, tmp_path / "proof")
    loaded = load_certificate(tmp_path / "proof")
    assert [path.name for path in tmp_path.iterdir()] == ["proof"]
    assert set(np.load(tmp_path / "proof")) == set(loaded) == set(bound.certificate)
    assert loaded["method"] == bound.method == method
    assert check_certificate(INSTANCE, loaded) >= bound.value > 0


def test_the_entry_that_old_numpy_added_is_ignored(tmp_path):
    path, bound = tmp_path / "proof.npz", lower_bound(INSTANCE)
    save_certificate(bound.certificate, path)
    with zipfile.ZipFile(path, "a") as archive, archive.open("allow_pickle.npy", "w") as file:
        np.save(file, False)
    loaded = load_certificate(path)
    assert set(loaded) == set(bound.certificate)
    assert check_certificate(INSTANCE, loaded) >= bound.value > 0


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path, certificate = tmp_path / "proof.npz", lower_bound(INSTANCE).certificate
    save_certificate(certificate, path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="pickle"):
        save_certificate(certificate | {"extra": object()}, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "cause"), [({"extra": np.array([{}])}, "pickle"), ({"format_version": 2}, "upgrade")]
)
def test_pickles_and_newer_formats_are_refused(change, cause, tmp_path):
    np.savez(tmp_path / "proof.npz", **lower_bound(INSTANCE).certificate | change)
    with pytest.raises(ValueError, match=cause):
        load_certificate(tmp_path / "proof.npz")


def test_a_file_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "MAX_CERTIFICATE_BYTES", 10_000)
    certificate = lower_bound(INSTANCE).certificate | {"blocks": np.zeros(10_000)}
    save_certificate(certificate, tmp_path / "proof.npz")
    with pytest.raises(ValueError, match="unpacks to more"):
        load_certificate(tmp_path / "proof.npz")


def test_a_damaged_file_gives_the_same_bound_or_a_clear_error(tmp_path):
    path, certificate = tmp_path / "proof.npz", lower_bound(INSTANCE).certificate
    save_certificate(certificate, path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 2):
        flipped = whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        path.write_bytes(flipped if place % 20 else whole[:place])
        try:
            value = check_certificate(INSTANCE, load_certificate(path))
        except ValueError as error:
            assert "certificate" in str(error)
            refused += 1
        else:
            assert value == check_certificate(INSTANCE, certificate)
    assert refused > 100

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_iris
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from minsum import Instance, MinSumClustering, min_sum_cost, solve

IRIS = load_iris().data


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_passes_the_checks_of_scikit_learn():
    check_estimator(MinSumClustering(n_clusters=3))


def test_fit_in_a_pipeline_is_solve():
    pipeline = make_pipeline(StandardScaler(), MinSumClustering(3, n_outliers=0.05))
    labels = pipeline.fit_predict(pd.DataFrame(IRIS, columns=list("abcd")))
    expected = solve(Instance(StandardScaler().fit_transform(IRIS), 3, 7))
    assert labels.tolist() == expected.labels.tolist()
    assert pipeline[-1].cost_ == pytest.approx(expected.cost)


def test_a_data_frame_must_keep_its_columns():
    frame = pd.DataFrame(IRIS, columns=list("abcd"))
    model = MinSumClustering(3).fit(frame)
    assert model.predict(frame).tolist() == model.labels_.tolist()
    with pytest.raises(ValueError, match="same order"):
        model.predict(frame[list("dcba")])


@pytest.mark.parametrize("offset", [0, 1e8])
def test_predict_is_not_the_nearest_mean(offset):
    # 3 is nearer to the four zeros, but adds 4 * 9 there and only 25 beside the 8.
    model = MinSumClustering(2).fit(offset + np.array([[0], [0], [0], [0], [8]]))
    assert model.predict(offset + np.array([[2], [3]])).tolist() == [0, 1]


@pytest.mark.parametrize("metric", ["sqeuclidean", "manhattan", "cosine", "precomputed"])
def test_predict_adds_the_least_cost(metric):
    rng = np.random.default_rng(0)
    X, new = rng.exponential(size=(40, 3)), rng.exponential(size=(30, 3))
    given = metric == "precomputed"
    model = MinSumClustering(4, n_outliers=5, metric=metric).fit(cdist(X, X) if given else X)
    scoring = "euclidean" if given else metric
    expected = [
        np.argmin([min_sum_cost([*X, x], [*model.labels_, c], scoring) for c in range(4)])
        for x in new
    ]
    assert model.predict(cdist(new, X) if given else new).tolist() == expected


def test_predict_refuses_what_has_no_distance():
    with pytest.raises(ValueError, match="zero"):
        MinSumClustering(2, metric="cosine").fit(IRIS[:9]).predict([[0, 0, 0, 0]])
    with pytest.raises(ValueError, match="Negative"):
        MinSumClustering(1, metric="precomputed").fit([[0, 1], [1, 0]]).predict([[-1, 1]])


@pytest.mark.parametrize("metric", ["precomputed", "sqeuclidean"])
def test_condensed_distances_are_named(metric):
    with pytest.raises(ValueError, match="squareform"):
        MinSumClustering(2, metric=metric).fit(pdist(IRIS[:5]))

from minsum import Instance
from minsum.baselines.centroids import centroid_optimum


def test_centroid_optima_worked_by_hand():
    instance = Instance([0, 0, 0, 4, 4, 4, 13], 2, metric="euclidean")
    assert list(centroid_optimum(instance, objective="kmeans")) == [0] * 6 + [1]  # 24 against 60.75
    assert (
        list(centroid_optimum(instance, objective="kmedian")) == [0] * 3 + [1] * 4
    )  # 9 against 12

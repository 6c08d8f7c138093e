import numpy as np

from ecgteach.beats.comparison import likeness, likeness_of_all_pairs


def test_all_pairs_at_once_are_what_one_pair_at_a_time_gives():
    shapes = np.random.default_rng(0).normal(size=(6, 25))
    shapes[2] = 0
    assert np.allclose(
        likeness_of_all_pairs(shapes), likeness(shapes[:, np.newaxis], shapes), atol=1e-12
    )

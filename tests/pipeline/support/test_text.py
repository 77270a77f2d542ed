import pytest

from fibreplan.pipeline.support.text import distance


@pytest.mark.parametrize(
    ("metres", "text"),
    [
        (-1e-9, "0 m"),
        (0.007, "0.007 m"),
        (1.64, "1.6 m"),
        (9.99, "10 m"),
        (35.2, "35 m"),
        (999.6, "1.0 km"),
        (1_204_460, "1,204.5 km"),
    ],
)
def test_a_length_has_the_unit_that_fits_it(metres, text):
    assert distance(metres) == text

import pytest

from fibreplan.pipeline.config.tables.loading import LoadingSettings
from fibreplan.pipeline.export.figures.loss import hop_loss_db


@pytest.mark.parametrize(
    ("length_m", "slack", "joint_km", "loss_db"),
    [
        (0, 0.1, 2, 1 + 3),
        (70e3, 0.1, 2, 77 * 0.2 + 38 * 0.05 + 1 + 3),
        (20e3, 0.1, 2, 22 * 0.2 + 10 * 0.05 + 1 + 3),  # eleven whole lengths of cable have ten joints
        (10e3, 0, 0, 10 * 0.2 + 1 + 3),
    ],
)
def test_a_hop_loses_in_its_fibre_splices_and_connectors(length_m, slack, joint_km, loss_db):
    assert hop_loss_db(length_m, slack, joint_km, LoadingSettings()) == pytest.approx(loss_db)

import pytest

from fibreplan.pipeline import check_design, plan
from support.regions import box_km, edit_json, roads_km, saved_as, towns_km


@pytest.fixture
def folder(tmp_path):
    """A design that digs 60 km, leases 40 km and uses one existing shelter."""
    files = {
        "roads.source": roads_km([(0, 0), (100, 0)]),
        "communities.source": towns_km(Hub=(0, 0), Far=(100, 0)),
        "existing.source": roads_km([(60, 0), (100, 0)], strands=[24]),
        "existing.shelters": towns_km(Hut=(50, 0)),
        "roads.avoid": box_km(0, 5, 9, 9),
    }
    design = plan({key: saved_as(layer, tmp_path / f"{key}.geojson") for key, layer in files.items()})
    saved = design.save(tmp_path / "design")
    assert check_design(saved) == []
    return saved


@pytest.mark.parametrize(
    ("key", "layer", "words"),
    [
        ("roads.source", roads_km([(0, 0), (50, 1), (100, 0)]), "does not lie on a road"),
        ("existing.source", roads_km([(70, 0), (100, 0)], strands=[24]), "has no fibre there"),
        ("existing.source", roads_km([(60, 0), (100, 0)], strands=[2]), "has no fibre there"),
        ("existing.shelters", towns_km(Hut=(51, 0)), "none stands there"),
        ("roads.avoid", box_km(-5, -5, 105, 5), "enters roads.avoid"),
    ],
)
def test_a_design_must_fit_its_inputs(folder, key, layer, words):
    saved_as(layer, folder.parent / f"{key}.geojson")
    assert words in " ".join(check_design(folder))


def test_shelters_cannot_be_declared_to_exist(folder):
    edit_json(folder / "shelters.geojson", lambda shelter: shelter.update(existing=True, cost=0))
    assert "inputs: shelter S1 is marked as existing, but none stands there" in check_design(folder)


def test_what_cannot_be_verified_is_said(fibreplan, folder):
    (folder.parent / "roads.source.geojson").unlink()
    outcome = fibreplan("check", folder)
    assert outcome.status == 0 and "Not verified that the trenches lie on the roads" in outcome.out


@pytest.mark.parametrize("part", ["civil", "total", "loading"])
def test_a_bound_above_its_cost_is_a_violation(saved_design, part):
    edit_json(saved_design / "summary.json", lambda summary: summary[part].update(lower_bound=1e12))
    assert "lower bound" in " ".join(check_design(saved_design))

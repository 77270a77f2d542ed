from fibreplan.solvers.common.stop import Stop

HOUR = 3600


def test_under_a_time_limit_work_done_ends_nothing():
    assert Stop(HOUR).portion(0.5).progress(work=10, budget=10) < 0.5


def test_a_phase_that_heeds_work_hands_that_on_to_its_portions():
    portion = Stop(HOUR).or_work().portion(0.5).less_overhead()
    assert portion.progress(work=5, budget=10) == 0.5
    assert portion.progress(work=10, budget=10) == 1
    assert portion.expired().progress(work=0, budget=10) == 1

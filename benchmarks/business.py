"""Building only what pays, and a budget of capital."""

from measure import data_folder, flags, header, inputs, millions, row, spent, timed_run, warm_up

PROFIT = {"business.revenue_per_person": 20, "budget.value": "npv"}
CAPITAL = {"budget.total": 4e7, "budget.covers": "capital"}


def measured(case: str, region: list[object], settings: dict[str, object]) -> None:
    run = timed_run(*region, *flags(settings))
    coverage = run["coverage"]
    text = millions if "business" in run else "{:,}".format
    figures = millions(run["estimate"]["capital"]), text(coverage["value"]), text(coverage["upper_bound"])
    row(case, run["communities"]["connected"], *figures, *spent(run))


if __name__ == "__main__":
    data = data_folder(__doc__)
    warm_up()
    colorado = inputs(data, "Colorado")
    header("Case", "Served", "Capital, $M", "Gained", "Upper bound", "s", "GB")
    measured("Colorado, the most people for $40M of capital", colorado, CAPITAL)
    measured("Colorado, what pays", colorado, PROFIT)
    measured("Colorado, what pays within $20M of capital", colorado, PROFIT | CAPITAL | {"budget.total": 2e7})
    measured("The province, what pays", [data.parent / "province/config.toml"], PROFIT)

"""What a planner must know of a design, in the same sentences for the terminal, the map and the workbook."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..model.finished import Finished
from ..support.errors import counted, some_of
from ..support.money import money
from ..support.text import distance, duration
from .figures.cash import percent
from .sections import section_names
from .values import names_of

_PROVEN_FOR = "these roads, candidate trenches and shelter sites"
_MOST_NAMED = 3


def headlines(design: Finished) -> list[str]:
    """Say who is served, and what might be a surprise."""
    parts = (_served, _guessed_hub, _coverage, _left_out, _media, _latency, _off_road, _decisions, _changes)
    return [line for part in parts for line in part(design)]


def served_lines(design: Finished) -> list[str]:
    """Say only who is served, and who is not."""
    return [*_served(design), *_left_out(design)]


def proof_lines(design: Finished) -> list[str]:
    """Say what is proven. A gap is the share of a cost by which it lies above its bound."""
    summary = design.summary()
    if design.trenches.empty:
        return []
    currency = design.config.costs.currency
    civil = summary["civil"]
    total = summary["total"]
    lines = []
    if civil["gap"] is not None:
        start = f"Trenches and shelters cost {money(civil['cost'], currency)}"
        lines.append(start + _proven(civil, currency, f" for {_PROVEN_FOR}"))
    if total["gap"] is not None:
        start = f"The total is {money(summary['cost']['total'], currency)} before allowances"
        lines.append(start + _proven(total, currency, "" if lines else f" for {_PROVEN_FOR}"))
    if lines and summary["risk"]["present_cost"] and design.communities["protected"].to_numpy().any():
        lines.append("That bound ignores downtime, so the gap includes what is spent to lessen it.")
    return lines


def risk_lines(design: Finished, most_cuts: int = _MOST_NAMED) -> list[str]:
    """Say what the worst cut loses, and how much time is lost a year."""
    risk = design.summary()["risk"]
    protected = design.communities["protected"].tolist().count(True)
    lines = [f"{counted(protected, 'community has', 'communities have')} a second route."] if protected else []
    if partly := len(design.communities.query("shared_m > 0")):
        lines.append(f"For {partly:,} of them, part of the way is shared with the first.")
    if len(rings := design.rings):
        longest = rings.nlargest(1, "length_m").to_dict("records")[0]
        which = "The ring is" if len(rings) == 1 else f"Of {len(rings):,} rings, the longest is"
        lines.append(f"{which} {longest['name']}, of {distance(longest['length_m'])}.")
    if not design.routes:
        return lines
    if not risk["worst_cuts"]:
        lines.append("No single cut loses anyone.")
    else:
        sections = section_names(design)
        worst_of = {}
        for cut in risk["worst_cuts"]:
            worst_of.setdefault(sections[cut["trench"]], cut)
        cuts = [_cut(cut, section) for section, cut in worst_of.items()][:most_cuts]
        lines.append(f"The worst {'cuts lose' if len(cuts) > 1 else 'cut loses'} {'; '.join(cuts)}.")
    unit = "person" if design.counts_people else "community"
    worst = design.communities.nlargest(1, "downtime_h").to_dict("records")[0]
    lines.append(
        f"Cuts are expected to cost {risk[f'{unit}_hours_a_year']:,.0f} {unit}-hours a year; "
        f"{worst['name']} is down the longest, {duration(worst['downtime_h'])}."
    )
    if risk["present_cost"]:
        amount = money(risk["present_cost"], design.config.costs.currency)
        years = design.config.estimate.life_years
        lines.append(f"Over {years} years those hours are worth {amount} today, which is not in the total.")
    return lines


def estimate_line(design: Finished) -> str:
    """Say what the design takes with its allowances, and what it costs to run."""
    estimate = design.summary()["estimate"]
    currency = design.config.costs.currency
    each = f" ({money(estimate['capital_per_person'], currency)} a person)" if estimate["capital_per_person"] else ""
    capital = money(estimate["capital"], currency)
    running = money(estimate["upkeep_a_year"] + estimate["rent_a_year"], currency)
    line = f"With allowances the capital is {capital}{each}, and the network costs {running} a year to run."
    if estimate["rent_a_year"]:
        line += " That includes the rent, whose present value is in the total but not in the capital."
    return line


def business_lines(design: Finished) -> list[str]:
    """Say what the network earns and is worth, if it has revenue."""
    if (business := design.summary().get("business")) is None:
        return []
    amount = partial(money, currency=design.config.costs.currency)
    rates = design.config.estimate
    of_hubs = math.fsum(design.hub_communities["revenue_a_year"])
    hubs = f", of which {amount(of_hubs)} is from the {'hub' if len(design.hubs) == 1 else 'hubs'}" if of_hubs else ""
    life = counted(rates.life_years, "year")
    worth = f"Over {life} at {percent(rates.discount)}, the present value is {amount(business['npv'])}"
    lines = [
        f"Revenue is {amount(business['revenue_a_year'])} a year once take-up is full{hubs}.",
        f"{worth}, so it needs a subsidy of {amount(business['subsidy'])}." if business["subsidy"] else f"{worth}.",
    ]
    payback = business["payback_years"]
    repaid = "It does not pay back in that time" if payback is None else f"It pays back in year {payback}"
    rate = "" if business["irr"] is None else f", and its rate of return is {business['irr']:.1%}"
    return [*lines, f"{repaid}{rate}."]


def gain_title(design: Finished) -> str:
    """Title what the communities of a phase bring."""
    return "Revenue, present value" if design.seeks_profit else f"Gain ({design.summary()['coverage']['measure']})"


def _cut(cut: dict[str, Any], section: str) -> str:
    communities = counted(cut["communities"], "community", "communities")
    people = f"{cut['people']:,.0f} people in " if cut["people"] else ""
    return f"{people}{communities} ({section}, {cut['trench']})"


def _proven(proof: dict[str, float], currency: str, scope: str) -> str:
    if proof["gap"] == 0:
        return f", which is optimal{scope}."
    if proof["lower_bound"] <= 0:
        return "; no useful bound was found in the time."
    bound = money(math.floor(proof["lower_bound"]), currency)
    return f", and cannot be under {bound}{scope}: a gap of {proof['gap']:.1%}."


def _served(design: Finished) -> Iterator[str]:
    summary = design.summary()
    counts = summary["communities"]
    hubs = [names_of(design)[hub] for hub in summary["hubs"]]
    where = f"the hub is {hubs[0]}" if len(hubs) == 1 else f"the hubs are {some_of(hubs)}"
    if len(design.communities.query("population > 0 and not hub")):
        people = sum(summary["people"].values())
        connected = summary["people"]["connected"]
        share = math.floor(1000 * connected / people) / 10  # rounded down, so that 100% is everyone
        unknown = int(design.communities["population"].isna().to_numpy().sum()) - len(hubs)
        caveat = "; some communities give no population" if unknown > 0 else ""
        yield f"{share:g}% of the people are served: {connected:,.0f} of {people:,.0f}{caveat}."
    yield f"{counts['connected']:,} of {sum(counts.values()):,} communities are connected; {where}."


def _guessed_hub(design: Finished) -> Iterator[str]:
    if guess := design.summary()["hub_guess"]:
        yield f"That hub is only a guess, as the {guess} community. Name yours with --hub."


def _coverage(design: Finished) -> Iterator[str]:
    """Say what a budget gains, or what pays, and what is proven of that."""
    coverage = design.summary()["coverage"]
    amount = partial(money, currency=design.config.costs.currency)
    bound = coverage["upper_bound"]
    has_budget = coverage.get("budget") is not None
    if design.seeks_profit:
        within = f" within the budget of {amount(coverage['budget'])}" if has_budget else ""
        at_once = " if all were built at once" if design.config.budget.phases else ""
        line = f"Only what pays is built{within}, for a present value of {amount(coverage['value'])}{at_once}"
        yield (
            f"{line}."
            if bound is None
            else f"{line}; no design has more than {amount(math.ceil(bound))} on {_PROVEN_FOR}."
        )
    elif has_budget:
        unit = "people" if coverage["measure"] == "population" else coverage["measure"]
        line = (
            f"The budget of {amount(coverage['budget'])} gains {coverage['value']:,.0f} of {coverage['of']:,.0f} {unit}"
        )
        yield (
            f"{line}."
            if bound is None
            else f"{line}; no design within it gains more than {math.ceil(bound):,} on {_PROVEN_FOR}."
        )
    if has_budget and design.config.budget.covers == "capital":
        yield "That budget limits the capital, with its allowances."
    elif has_budget:
        capital = amount(design.summary()["estimate"]["capital"])
        yield f"That budget limits the total before allowances; with them, the capital is {capital}."


def _left_out(design: Finished) -> Iterator[str]:
    left = design.communities.query("not connected").sort_values("population", ascending=False, kind="stable")
    named = [
        town["name"] + (f" ({town['population']:,.0f})" if town["population"] > 0 else "")
        for town in left.to_dict("records")
    ]
    if named:
        order = ", largest first" if len(named) > 1 and any(left["population"] > 0) else ""
        yield f"Left out{order}: {some_of(named, _MOST_NAMED)}."


def _media(design: Finished) -> Iterator[str]:
    media = design.communities["medium"].dropna().tolist()
    if count := media.count("radio"):
        sight = "checked against the terrain" if design.config.radio.terrain else "not checked"
        yield f"Radio serves {counted(count, 'community', 'communities')}; line of sight was {sight}."
    if count := media.count("satellite"):
        yield f"Satellite serves {counted(count, 'community', 'communities')}."
    if "backbone" in design.communities:
        count = int(design.communities["backbone"].to_numpy().sum())
        yield f"The backbone has {counted(count, 'community', 'communities')}."


def _latency(design: Finished) -> Iterator[str]:
    if design.routes:
        slowest = max(design.routes, key=lambda route: route["latency_ms"])
        name = names_of(design)[slowest["from"]]
        yield f"The highest latency is {slowest['latency_ms']:.2f} ms one way, from {name}."


def _off_road(design: Finished) -> Iterator[str]:
    summary = design.summary()
    places = {"off the road": summary["off_road_km"], "under water": summary["water_km"]}
    if parts := [f"{distance(1000 * km)} is {place}" for place, km in places.items() if km >= 0.05]:
        yield f"Of the trench, {' and '.join(parts)}."


def _changes(design: Finished) -> Iterator[str]:
    if (changes := design.summary().get("changes")) is None:
        return
    added, removed = (distance(1000 * changes[f"trench_km_{which}"]) for which in ("added", "removed"))
    amount = money(abs(changes["cost"]), design.config.costs.currency)
    total = "the same" if not changes["cost"] else f"{amount} {'more' if changes['cost'] > 0 else 'less'}"
    yield (
        f"Since the start, {added} of trench and {counted(changes['shelters_added'], 'shelter')} are added, "
        f"{removed} and {counted(changes['shelters_removed'], 'shelter')} are removed, and the total is {total}."
    )


def _decisions(design: Finished) -> Iterator[str]:
    if (extra := design.summary().get("cost_of_keeping")) is not None:
        amount = money(extra, design.config.costs.currency) if extra > 0 else "no"
        yield f"Keeping your lines and shelters costs {amount} more than the best design that was found without them."

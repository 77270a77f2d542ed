"""How the search spends its effort. None of these changes what a design costs, or which rules it must keep."""

from typing import NamedTuple


class Tuning(NamedTuple):
    shared_metre: float = 500
    """The metres of trench that are worth digging to take one metre out of a protected demand's shared risk."""
    ring_hastes: tuple[float, ...] = (0.02, 0.1, 0.5, 1000.0)
    """The prices at which a ring that is too long is laid again: of a metre of route, in metres of trench."""
    limited_haste: float = 0.005
    """Likewise for a second route that is not required, which gets one try."""
    sharing_allowed_m: float = 100
    """Within a limit, protected demands may share so much beyond their least: about what sampling can get wrong."""

    whole_graph_edges: int = 4000
    """A larger graph is searched only within the corridors of the best designs."""
    sites_a_reach: int = 16
    """Within corridors, sites are thinned to about this many in a reach."""
    few_demands: int = 60
    """Up to so many, in a graph that is searched whole, routes are left to ruin and recreate."""
    vast_demands: int = 1500
    """Beyond so many, only the best design is equipped, and not its rivals."""
    ringed_share: float = 0.25
    """Where more of the shortest ways are of protected demands, rings replace too much of a tree to polish it."""
    strayed_share: float = 0.01
    """Rings are sought once more if this share of what is dug for them, by its cost, was not proposed."""
    unforeseen_share: float = 0.05
    """With many demands, a tree stands if its true cost is within this share of the prices at which it was sought.

    Ruin and recreate wins back little of that difference, and would double the time of the search."""

    rework_a_pair: float = 3e5
    """Without a time limit, the steps that each thread spends on ruin and recreate, times the demands squared."""
    most_rework: float = 4e7
    """And in all, which takes a second or two."""
    heat: float = 0.15
    """The first temperature, as a share of the cost for each town that is served."""
    cooling: float = 0.03
    """The last temperature, as a share of the first."""
    shed_at_once: float = 0.1
    """Of what a design is over its limit, this share may go before the branches are weighed again."""
    pricing_haste: float = 0.3
    """Among many towns, each that is left out is priced with a metre of route worth this share of one of trench."""
    most_watched_labels: int = 30_000
    """The router gives up its exact search within a limit on detours after so many labels. Few routes need more."""
    detour_hastes: tuple[float, ...] = (0.03, 0.1, 0.3, 1.0, 3.0, 30.0)
    """It then prices a metre of route at each of these shares of a trench's in turn, until one is short enough."""
    most_misses: int = 4
    """A move stops filling a limit once so many towns, or second routes, have not fitted."""

    upheaval_share: float = 0.2
    """To lay out anew a start that still fits whole must save this share of its total, times the steadiness."""

    mending_reaches: float = 0.5
    """A design that has changed in a few places may dig anew within one or two times so many reaches of them."""
    mending_hastes: tuple[float, ...] = (0.01, 0.3, 100.0)
    """Within a limit on detours it may also dig the ways that price a metre at each of these shares of a trench's."""
    mending_work: float = 3e6
    """The steps of each thread's ruin and recreate about those places."""
    polishing_work: float = 1e7
    """And those afterwards, where downtime has a price or second routes had to be dug."""
    mending_warmth: float = 0.1
    """The first temperature of both, as a share of the usual."""
    idle_share: float = 1e-3
    """What the premiums on new trenches take of a budget is then spent too, if it is more than this share."""
    detour_share: float = 0.01
    """Among such designs, a metre of a notable detour counts for this share of a trench's, about as a strand does."""
    straying_m: float = 250.0
    """A route that need not move goes back to its way, unless the new one saves the price of so much trench."""

    choice_rounds: int = 8
    """Of the search for who is served, in which the tree and the choice follow each other."""
    hopeless_share: float = 0.85
    """A budget below this share of a first design for everyone is taken to leave some out."""
    limit_tolls: tuple[float, ...] = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0, 15.0, 30.0, 100.0)
    """For the bound on profit within a limit, what is spent counts so many times more in turn, while that helps."""
    notable_leap: float = 0.04
    """One step of the curve of value that spans this share of its chart is filled in with a design of its own."""
    most_leaps: int = 3
    """But no more than so many steps."""
    trench_share: float = 0.35
    """Of the money for uptime, about so much goes into trenches, and the rest into shelters, cables and equipment."""
    ring_trench_share: float = 0.75
    """Of what a ring costs, about so much is its trench and least cable, which is all that the ring search sees."""
    beside_surcharge: float = 4
    """The ring search's factor on a trench beside one that is dug, which would make no real ring."""


class Ruin(NamedTuple):
    """How one move of ruin and recreate is drawn. Each whim lets some moves reach what the plain ones cannot."""

    most_paths: int = 6
    """It ruins at most so many stretches of trench, each from a town or a branch to the next."""
    most_reaches: float = 1.5
    """And the shelters within at most so many reaches."""
    most_towns: int = 12
    """And drops at most so many towns."""
    crowd: int = 16
    """A move of more routes than this is tried less often, in proportion."""
    most_work: float = 5e6
    """A move that has taken so many steps is given up, unless a rule is broken: it would use up the time of many."""
    noise: float = 0.5
    """It sees each new trench as up to this share dearer, so that it does not always find the same way."""
    most_surcharge: float = 3
    """And what it has ruined as up to so many times as dear, which forces another way."""
    most_haste: float = 0.3
    """And a metre of route as worth up to this share of a metre of trench, which leaves room for later routes."""
    usual_whim: float = 0.5
    """The odds of each: to begin at a town, to force towns on to fibre, a surcharge, and a site offered for less."""
    rare_whim: float = 0.25
    """And of each: to favour a technology, to drop the stale routes' towns, to bar towns, and to free strands first."""
    overload_focus: float = 0.8
    """The odds that it begins at an overloaded lease, while there is one."""


class Efforts(NamedTuple):
    """The work of some moves without a time limit, as a share of their full length. More found little."""

    ringed_tree: float = 0.15
    """Of the tree search, where rings will replace much of the tree."""
    chosen_tree: float = 0.4
    """And within a budget, where the choice of towns will change it."""
    rings: float = 0.2
    """Of the ring search for protection, where only a common trench is a common risk."""
    rings_kept_apart: tuple[float, float] = (0.2, 0.04)
    """And of its two runs where routes must keep a distance: the first moves them on to trenches it has not seen."""
    few_rings: float = 0.06
    """And with few demands, where it only has to find the shape: ruin and recreate seldom merges two rings into one."""
    detours: float = 0.1
    """Of the ring search for a limit on detours."""
    uptime: float = 0.12
    """Of each of the four ring searches that share the money for uptime."""
    priced_uptime: tuple[float, float] = (0.35, 0.15)
    """Of its two runs where downtime has a price."""
    patient_bands: float = 4.0
    """Of the bound on shelters, where a time limit leaves room."""
    many_equipped: float = 0.5
    """Of the search for equipment, with many demands."""
    mending: float = 0.05
    """And after a change that has moved many routes."""
    large_rework: float = 0.4
    """Of ruin and recreate in a graph that is not searched whole."""
    within_budget: float = 0.8
    """And of that again with many demands, where shedding and filling make each move slow."""


class TimeShares(NamedTuple):
    """How the aims share a time limit. Within an aim, its moves have their weights in `schedule`."""

    uptime: float = 2.0
    """For buying uptime, beside 1 for serving the towns."""
    priced_uptime: float = 0.55
    """Where downtime has a price, the share of the time for serving that goes to weighing it."""
    keeping: float = 0.6
    """Likewise, for finding what the kept lines cost."""
    everyone: tuple[float, float, float] = (0.85, 0.45, 0.15)
    """Of that for serving, for a design for everyone: if that fits the budget, if it may yet, and if it cannot."""
    within_budget: float = 0.85
    """Of what is then left, for gaining the most. The rest is for the bound."""
    curve: float = 0.3
    """Of that rest, for filling in the curve of value."""
    patient_bound: float = 0.75
    """Of what a search for a tree has left, for raising its bound. The last steps gain little, and overrun."""
    unprotected: float = 0.25
    """Of that for uptime, for the unprotected design by which the extra cost is measured."""
    rework_by_demands: float = 400
    """Ruin and recreate has about this weight over the number of demands, beside 3 for the tree search."""
    light_overhead: float = 0.5
    """The time to set up a move at true prices, as a share of that to realise a proposal."""
    least_overheads: float = 1.5
    """With few demands, the moves at true prices have at least so many times that, even beyond the limit."""
    last: float = 0.95
    """Of what is left, for the last search."""


TUNING = Tuning()
RUIN = Ruin()
EFFORT = Efforts()
TIME = TimeShares()

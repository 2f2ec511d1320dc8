"""Finds where today's routes are worse than the release's, and by how much."""
import math
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Iterator

ROUNDING = 1e-9

Row = dict[str, Any]


@dataclass(frozen=True)
class Loss:
    amount: float
    unit: str  # %, route or place
    before: float
    now: float

    def __str__(self) -> str:
        return f"worse by {size(self.amount, self.unit)}: was {self.before!r}, is {self.now!r}"


Losses = Iterator[tuple[str, Loss]]


def size(amount: float, unit: str) -> str:
    return f"{amount:.3g}%" if unit == "%" else f"{amount:.0f} {unit}{'s' * (amount != 1)}"


def tables_in(facts: dict[str, Any]) -> dict[str, list[Row]]:
    """The rows of each layer and CSV table, without their empty values."""
    tables: dict[str, dict[int, Row]] = defaultdict(lambda: defaultdict(dict))
    for fact, values in facts.items():
        if column := re.fullmatch(r"(.* layer .*|.* csv) (?:field|column) (\w+)", fact):
            for number, value in enumerate(values):
                value = "".join(value) if column[1].endswith(" csv") else value
                if value not in (None, ""):
                    tables[column[1]][number][column[2]] = value
    return {where: list(rows.values()) for where, rows in tables.items()}


def routes_in(rows: list[Row]) -> list[Row]:
    """The layer `chain` has a route for each step of the annealing, and none is a result."""
    return [row for row in rows if "method" in row and "cost" in row and "step" not in row]


def dearer(name: str, before: float, now: float) -> Losses:
    if not now <= before * (1 + ROUNDING):
        yield name, Loss(100 * (now / before - 1) if before else math.inf, "%", before, now)


def fewer(name: str, unit: str, before: int, now: int) -> Losses:
    if now < before:
        yield name, Loss(before - now, unit, before, now)


def objectives(old: list[Row], new: list[Row]) -> tuple[list[float], list[float]]:
    """Least first. Where the release states no objective, only costs can be compared."""
    field = "objective" if any("objective" in row for row in old) else "cost"
    before, now = (sorted(float(row.get(field, row["cost"])) for row in rows)
                   for rows in (old, new))
    return before, now


def set_losses(where: str, old: list[Row], new: list[Row]) -> Losses:
    """Totals are of equally many routes, so that one more is no loss and one fewer hides none."""
    before, now = objectives(old, new)
    shared = min(len(before), len(now))
    yield from fewer(f"{where} count", "route", len(before), len(now))
    if shared > 0:
        yield from dearer(f"{where} best", before[0], now[0])
    if shared > 1:
        yield from dearer(f"{where} total", sum(before[:shared]), sum(now[:shared]))


def network_losses(where: str, old: dict[str, list[Row]], new: dict[str, list[Row]]) -> Losses:
    """A tree may be cut into other links: only its total and the places that it joins count."""
    nodes = where.removesuffix("routes") + "nodes"
    places = [len({node["id"] for node in tables.get(nodes, []) if node["kind"] == "place"})
              for tables in (old, new)]
    before, now = objectives(routes_in(old[where]), routes_in(new.get(where, [])))
    yield from fewer(f"{where} count", "place", *places)
    if not now and not places[0]:  # a format of one layer has no nodes
        yield from fewer(f"{where} count", "route", len(before), 0)
    if places[1] <= places[0]:
        yield from dearer(f"{where} total", sum(before), sum(now))


def by_pair(where: str, routes: list[Row]) -> dict[str, list[Row]]:
    sets = defaultdict(list)
    for route in routes:
        sets[f"{where} pair {route['pair_id']}" if "pair_id" in route else where].append(route)
    return sets


def find_losses(old_facts: dict[str, Any], new_facts: dict[str, Any]) -> Losses:
    old, new = tables_in(old_facts), tables_in(new_facts)
    for where, rows in old.items():
        routes = routes_in(rows)
        if any(route["method"] == "network" for route in routes):
            yield from network_losses(where, old, new)
        else:
            today = by_pair(where, routes_in(new.get(where, [])))
            for name, members in by_pair(where, routes).items():
                yield from set_losses(name, members, today.get(name, []))

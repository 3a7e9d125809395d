"""Reads the checkpoints of releases 0.1 and 0.2, whose every ledger is a list of sums.

They spell a plan in a ledger's name, such as `band 0: blocks, halved, reversed`. A halved job's order is in
the whole parts of a ledger `order`. The rows of closeness are the bits of their doubles, divided by 2^32.
"""

import re
from typing import Any

import numpy as np

from mpigraph.parallel.ledger import Ledger, PlanKey
from mpigraph.parallel.sums import ExactSums

_PLANNED = re.compile(r"(band \d+: |)(sources|blocks)(, halved)?(, reversed)?")
_CLOSENESS_COLUMNS = 4


def upgraded(old: dict[str, Ledger[ExactSums]]) -> dict[str, Ledger[Any]]:
    ledgers: dict[str, Ledger[Any]] = {}
    for name, ledger in old.items():
        if planned := _PLANNED.fullmatch(name):
            band, units, halved, is_reversed = planned.groups()
            order = old[f"{band}order"].results.limbs[:, 0].copy() if halved else None
            plan = PlanKey("blocks" if units == "blocks" else "sources", bool(is_reversed), order)
            ledgers[f"{band}scores"] = Ledger(ledger.results, ledger.done, plan)
        elif name == "distances":
            whole, fraction, _ = ledger.results.limbs.T
            doubles = (whole << 32 | fraction >> 30).view(np.float64)
            ledgers[name] = Ledger(doubles.reshape(-1, _CLOSENESS_COLUMNS), ledger.done)
        elif not name.endswith("order"):
            ledgers[name] = ledger
    return ledgers

"""The effectiveness of hoops, α, from the arches between held bars and between hoops."""

import math
import operator
from collections import Counter
from functools import reduce

from rc_plugin.sections.core import Core
from rc_plugin.terms import Term, given, greatest, root
from rc_plugin.unit_systems import AREA, LENGTH

_MOST_GAPS = 4  # distinct ones that are written out


def effectiveness_working(core: Core, spacing: Term, width: Term, height: Term) -> list[Term]:
    """EN 1998-1 (5.16) and (5.17). Nothing for a hollow core, which these do not give."""
    in_plan = given("αn", 1.0, meaning="a round hoop holds all its core")
    if core.gaps:
        area = given("A0", core.area.area, AREA, "area of that core")
        in_plan = greatest(1 - _squares(core) / (6 * area), 0).named("αn", "in plan")
    across, along = (greatest(1 - spacing / (2 * side), 0) for side in (width, height))
    for between in (across * along, root(across * along)):
        whole = in_plan * between.named("αs", "between the hoops")
        if math.isclose(whole.at(0), core.alpha, rel_tol=1e-5):
            return [whole.named("α", "effectiveness of the hoops")]
    return []


def _squares(core: Core) -> Term:
    counts = Counter(round(gap, 7) for gap in core.gaps)
    meaning = "over the gaps between held bars"
    if len(counts) > _MOST_GAPS:
        return given("Σbi²", sum(gap**2 for gap in core.gaps), AREA, meaning)
    squares = [
        count * given(f"bi,{number}", gap, LENGTH) ** 2
        for number, (gap, count) in enumerate(sorted(counts.items()), start=1)
    ]
    return reduce(operator.add, squares).named("Σbi²", meaning)

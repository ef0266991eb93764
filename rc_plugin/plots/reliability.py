"""Drawings of reliability results."""

from typing import Any

import numpy as np

from rc_plugin.plots import style
from rc_plugin.plots.dispatch import draw
from rc_plugin.reliability.first_order import FirstOrder
from rc_plugin.reliability.sections import Reliability


@draw.register
def _first_order(result: FirstOrder, ax: Any) -> Any:
    """The sensitivities, the largest on top."""
    ranked = sorted(result.sensitivities.items(), key=lambda pair: -abs(pair[1]))
    alphas, rows = np.array([alpha for _, alpha in ranked]), np.arange(len(ranked))
    for chosen, colour, hatch, label in (
        (alphas >= 0, style.CAPACITY, "", "More is safer"),
        (alphas < 0, style.DEMAND, "//", "More is less safe"),
    ):
        if chosen.any():
            look = {"color": colour, "hatch": hatch, "edgecolor": "white", "label": label}
            bars = ax.barh(rows[chosen], alphas[chosen], 0.6, **look)
            texts = [f"{alpha:.2f} ({alpha**2:.0%})" for alpha in alphas[chosen]]
            ax.bar_label(bars, texts, padding=3, fontsize="small")
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.set_yticks(rows, [style.literal(name) for name, _ in ranked])
    ax.set(xlim=(-1.5, 1.5), xticks=np.linspace(-1, 1, 5), ylim=(len(rows) - 0.4, -0.6))
    style.label_axis(ax, "x", "Sensitivity α (share of the variance)")
    style.legend_below(ax)
    title = f"FORM: β = {result.beta:.2f}, failure probability {result.probability:.2g}"
    return style.finish(ax, title, legend=False)


@draw.register
def _reliability(result: Reliability, ax: Any) -> Any:
    _first_order(result.first_order, ax)
    if simulated := result.simulation:
        low, high = simulated.interval
        second = (
            f"Simulation: β = {simulated.beta:.2f}, probability {low:.2g} to {high:.2g} "
            f"({simulated.confidence:.0%} interval)"
        )
        ax.set_title(f"{ax.get_title()}\n{second}", fontsize="medium")
    return ax

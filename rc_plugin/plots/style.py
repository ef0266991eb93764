"""The look that all drawings share: colours, and axes labelled in the reader's units."""

from typing import Any

from rc_plugin.tables.table import display_unit, typeset
from rc_plugin.unit_systems import NUMBER, Dimension, UnitSystem
from rc_plugin.wording import printable

# Okabe and Ito's palette, which the colour-blind can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
INK, GREY, PALE = "#1A1A1A", "#767676", "#E4E4E4"
CYCLE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = ("-", "--", "-.", ":")

CAPACITY, DEMAND = BLUE, VERMILION
WORST: dict[str, Any] = {"marker": "D", "ls": "", "mfc": YELLOW, "mec": INK, "zorder": 10}
# A small number on a patch of white, over a drawing.
TAG: dict[str, Any] = {
    "fontsize": "x-small",
    "ha": "center",
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8},
}
_LEGEND = {"fontsize": "small", "title_fontsize": "small", "frameon": False}


def label_axis(
    ax: Any, axis: str, title: str, dimension: Dimension = NUMBER, units: UnitSystem | None = None
) -> float:
    """Label the "x", "y" or "z" axis, and return the size of its unit to divide values by."""
    text, size = labelled(title, dimension, units or UnitSystem())
    getattr(ax, f"set_{axis}label")(text)
    return size


def labelled(title: str, dimension: Dimension, units: UnitSystem) -> tuple[str, float]:
    """A title with its unit, and the size of that unit."""
    name, size = display_unit(dimension, units)
    return f"{title} [{typeset(name)}]" if name else title, size


def literal(text: str) -> str:
    """A user's text, which matplotlib would otherwise read as a formula or drop from a legend."""
    shown = printable(str(text))
    return (" " if shown.startswith("_") else "") + shown.replace("$", r"\$")


def next_colour(ax: Any) -> str:
    """The first colour that no line on these axes has yet."""
    taken = [str(line.get_color()) for line in ax.get_lines()]
    return min(CYCLE, key=taken.count)


def titled(ax: Any, title: str) -> Any:
    ax.set_title(literal(title), fontsize="medium")
    return ax


def quiet_space(ax: Any) -> None:
    """3D axes with white walls and small numbers."""
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
    ax.grid(False)
    ax.tick_params(labelsize="small")


def legend_below(ax: Any, *, columns: int = 3, title: str | None = None) -> Any:
    """A legend that hides nothing, if anything was labelled."""
    if ax.get_legend_handles_labels()[0]:
        below = 0.5, -0.05 if ax.name == "3d" else -0.14
        ax.legend(title=title, ncols=columns, loc="upper center", bbox_to_anchor=below, **_LEGEND)
    return ax


def legend_beside(ax: Any, *, title: str | None = None) -> Any:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), **_LEGEND)
    return ax


def finish(ax: Any, title: str = "", *, legend: bool = True) -> Any:
    """Add the title, a light grid and the legend of what was labelled; return the axes."""
    if title:
        titled(ax, title)
    if ax.name != "3d":
        ax.grid(color=PALE, linewidth=0.6)
        ax.set_axisbelow(True)
    if legend and ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small", framealpha=0.85)
    return ax

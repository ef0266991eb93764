"""What keeps a verification from being complete, and what it never covers."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rc_plugin.arrays import Flags
from rc_plugin.capacity.bar_fit import bar_fit
from rc_plugin.capacity.results import cautions_for
from rc_plugin.checks.findings import MEMBER, Finding, Omission, Place
from rc_plugin.checks.meshed_walls import wall_gaps
from rc_plugin.checks.scope import BARE, unchecked_parts
from rc_plugin.checks.storey_forces import shear_share
from rc_plugin.frames.anatomy.hubs import is_hinge
from rc_plugin.frames.panels import ASSUMED_BAR_RATIO
from rc_plugin.frames.structure import BEAM, BRACE, COLUMN
from rc_plugin.sections.core import core_of
from rc_plugin.sections.section import Section
from rc_plugin.standards.building import Building
from rc_plugin.standards.rows import is_reinforced
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.wording import joined, listing, tag_ranges

NEVER_CHECKED = Omission(
    "never",
    "Foundations, slabs and diaphragms, anchorage, curtailment and laps, the cross-ties that only "
    "the ordinary rules ask for, torsion within members, the slenderness of single columns, the "
    "effects of infills, durability and fire, serviceability, and wind.",
)
_SECONDARY_SHARE = 0.15  # EN 1998-1, 4.2.2(4)
_SLENDER = 40.0  # clear length over radius of gyration: ACI 318-19, 6.2.5.1


def member_gaps(skeleton: Skeleton) -> Iterator[Omission]:
    """Members that lack what their checks need."""
    structure, owners = skeleton.structure, skeleton.anatomy.member_of
    wanted = set(structure.element_tags[(owners >= 0) & ~skeleton.is_excluded[owners]].tolist())
    bare = {tag for own in unchecked_parts(structure) if own.kind == BARE for tag in own.tags}
    if tags := sorted(bare & wanted):
        advice = "Give each a section, or exclude it."
        yield Omission(
            BARE, f"Members without a section: {tag_ranges(tags)}. {advice}", tuple(tags)
        )
    faults: dict[tuple[str, str], list[int]] = {}
    reasons = {section: _lack(section) for section in set(structure.sections.values())}
    for tag, section in structure.sections.items():
        if tag in wanted and reasons[section]:
            faults.setdefault((reasons[section], section.label), []).append(tag)
    for (reason, label), tags in faults.items():
        sentence = f"Members {tag_ranges(tags, 8)}, whose section {label} {reason}"
        yield Omission("sections", sentence, tuple(tags))


def structure_gaps(building: Building) -> Iterator[Omission]:
    skeleton = building.skeleton
    if not building.sways:
        yield Omission("drift", "Drift and second-order effects: the model shows no storeys.")
    yield from wall_gaps(building.first.response, skeleton.roles.excluded)
    braces = (skeleton.kinds == BRACE) & ~skeleton.is_excluded & ~skeleton.is_secondary
    braces &= skeleton.is_concrete & building.rules.ductile_detailing
    if (share := _share_of(building, braces)) > _SECONDARY_SHARE:
        yield Omission(
            "braces",
            f"The building as its own system: braces take {share:.0%} of a storey's shear, and "
            "none of the standard's ductile systems of concrete has any.",
        )
    if (share := _share_of(building, skeleton.is_secondary)) > _SECONDARY_SHARE:
        yield Omission(
            "secondary",
            f"The seismic rules of the secondary members, which take {share:.0%} of a storey's "
            f"shear. Beyond {_SECONDARY_SHARE:.0%} they must be primary.",
        )


def owed_gaps(
    skeleton: Skeleton,
    owed: Mapping[str, Sequence[str]],
    findings: Sequence[Finding],
    explained: Sequence[Omission],
) -> Iterator[Omission]:
    """A net under all checks: every primary member has each kind of finding that it is owed."""
    made = {(f.kind, f.place.number) for f in findings if f.place.noun == MEMBER}
    told = {tag for omission in explained for tag in omission.tags}
    members, tags = skeleton.anatomy.members, skeleton.structure.element_tags.tolist()
    lacking: dict[tuple[str, tuple[str, ...]], list[int]] = {}
    for number in np.flatnonzero(skeleton.resists & ~skeleton.is_excluded).tolist():
        kind, own = members[number].kind, [tags[element] for element in members[number].elements]
        due = owed.get(kind, ["the standard's rules"])
        if (missing := tuple(k for k in due if (k, number) not in made)) and told.isdisjoint(own):
            lacking.setdefault((kind, missing), []).extend(own)
    for (kind, missing), own in lacking.items():
        sentence = f"{joined(missing).capitalize()} in {kind}s {tag_ranges(own, 8)}."
        yield Omission(missing[0], sentence, tuple(own))


def left_out(skeleton: Skeleton) -> Iterator[Omission]:
    """What no verification covers, or the user has taken out of this one."""
    if excluded := sorted(skeleton.roles.excluded):
        yield Omission("excluded", f"Excluded members: {tag_ranges(excluded)}.", tuple(excluded))
    # A hinge's spring stands for its member's section, which is checked.
    members = zip(skeleton.anatomy.members, skeleton.is_concrete, strict=True)
    hinges = {tag for member, is_concrete in members if is_concrete for tag in member.springs}
    hinges &= set(skeleton.structure.element_tags[is_hinge(skeleton.structure)].tolist())
    yield from (own for own in unchecked_parts(skeleton.structure, hinges) if own.kind != BARE)
    yield NEVER_CHECKED


def doubts(building: Building) -> Iterator[str]:
    """Where the result may be unsafe for a reason that the model does not show."""
    skeleton, columns = building.skeleton, building.column_ends
    for section in dict.fromkeys(skeleton.structure.sections.values()):
        yield from cautions_for(section, building.rules)
    if (share := _share_of(building, skeleton.is_excluded)) > _SECONDARY_SHARE:
        yield f"The excluded members take {share:.0%} of a storey's shear, and so spare the others."
    is_strange = ~skeleton.is_concrete & ~skeleton.anatomy.leaning[skeleton.end_elements[0][::2]]
    strange = (is_strange & skeleton.is_excluded & (skeleton.kinds != BRACE)).repeat(2)
    beside = np.isin(skeleton.hubs[columns.ends], skeleton.hubs[strange & ~skeleton.is_released])
    if names := _names(columns.places, beside):
        yield (
            f"Excluded members of unknown strength meet {listing(names)}. Strong columns and "
            "joints are checked there without them, or not at all."
        )
    if len(building.beam_ends) and not skeleton.roles.flanges and len(columns):
        yield (
            "No slab is named, so no slab bars add to the beams' strength. With a slab, strong "
            "columns, capacity shear and joints ask for more."
        )
    if any(flange.assumed for flange in skeleton.roles.flanges.values()):
        yield (
            f"The slab's bars are taken as {ASSUMED_BAR_RATIO:.1%} of its section. More would ask "
            "more of columns, hoops and joints: give slab_bars."
        )
    if len(building.shaking.base_shears) < 2:
        yield (
            "A plane model cannot twist and is shaken one way. Accidental torsion and the other "
            "direction are not in its forces."
        )
    radii = columns.each(lambda s: np.sqrt(np.linalg.eigvalsh(s.moments[1:, 1:])[0] / s.area))
    if slender := _names(columns.places, columns.clear_length.value > _SLENDER * radii):
        yield f"These columns are slender, and their own bowing is not checked: {listing(slender)}."
    for kind, rows in ((BEAM, building.beam_ends), (COLUMN, columns)):
        fits = {own.label: bar_fit(own, building.rules, kind).cover for own in rows.distinct[0]}
        if thin := [label for label, cover in fits.items() if cover.spare < -5e-4]:
            yield f"The cover is below that of {building.rules.cover_clause} in {listing(thin)}."


def _names(places: Sequence[Place], flags: Flags) -> list[str]:
    return list(dict.fromkeys(places[row].name for row in np.flatnonzero(flags).tolist()))


def _lack(section: Section) -> str:
    if not is_reinforced(section):
        return (
            "is not plain reinforced concrete: its strength is checked, and the seismic rules "
            "for it are not. Check those apart and exclude the members."
        )
    if section.hoops is None:
        return "has no hoops. Give them, for shear and detailing."
    if not (section.legs or (core_of(section.zone()) and core_of(section.zone(span_bars=True)))):
        return "shows no closed cage of bars for its hoops."
    details = section.details
    if details.smooth_bars or details.hoops_open or details.joint_hoops is False:
        return (
            "has smooth bars, 90° hooks or no hoops in its joint, which the rules for new "
            "buildings do not cover. Assess it by a pushover."
        )
    return ""


def _share_of(building: Building, members: Flags) -> float:
    """The greatest share of a storey's shear that some members take."""
    skeleton, shaking = building.skeleton, building.shaking
    if not members.any():
        return 0.0
    chosen, storeys = skeleton.anatomy.by_element(members), skeleton.anatomy.storeys
    shares = [shear_share(shaking.drifts, own, chosen) for own in storeys[skeleton.buried :]]
    return max((float(own[axis]) for own in shares for axis in shaking.base_shears), default=0.0)

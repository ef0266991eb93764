"""Verifying an attached building, against OpenSees's own build, gravity and 20 modes."""

import time

import rc_opensees

# isort: split
import openseespy.opensees as ops

import rc_plugin as rc
from benchmarks import attach
from benchmarks.timing import Ratio
from rc_plugin.units import g

STANDARDS = {
    rc.Eurocode8(ag=0.2 * g, ground="C"): 2,
    rc.ASCE7(sds=1.0 * g, sd1=0.6 * g): 4,
    rc.TBDY(ss=0.737 * g, s1=0.195 * g, site="ZC"): 4,
}


def loaded_building(bays, storeys):
    """That of the attach benchmark, with live load as a second pattern."""
    sections = attach.build(bays, storeys)
    ops.timeSeries("Linear", 2, "-factor", 0.3)
    ops.pattern("Plain", 2, 2)
    beams = [tag for tag, section in sections.items() if section is attach.BEAM]
    ops.eleLoad("-ele", *beams, "-type", "-beamUniform", 0.0, -5.0)
    return sections


def of_opensees(bays=5, storeys=10):
    start = time.process_time()
    loaded_building(bays, storeys)
    attach.run_gravity("BandGeneral", 5)
    ops.eigen(attach.MODES)
    return time.process_time() - start


def of_ours(standard, bays=5, storeys=10):
    """CPU seconds to attach and verify, and the number of members."""
    sections = loaded_building(bays, storeys)
    attach.run_gravity("SparseGeneral", 1)
    start = time.process_time()
    result = rc.verify(rc_opensees.attach(sections, units="kN-m"), standard, dead=[1], live=[2])
    assert result.status and result.warnings
    seconds = time.process_time() - start
    ops.wipe()
    return seconds, len(sections)


def ratios():
    reference, small = min(of_opensees() for _ in range(3)), {}
    for standard, goal in STANDARDS.items():
        of_ours(standard, 1, 2)
        seconds, count = small[standard] = min(of_ours(standard) for _ in range(3))
        name = f"verify {count} members to {standard.code}: ours / OpenSees"
        yield Ratio(name, seconds, reference, at_most=goal)


def scaling():
    standard = next(iter(STANDARDS))
    small, few = min(of_ours(standard) for _ in range(3))
    large, many = of_ours(standard, 12, 20)
    yield Ratio(f"verify to EC8: {many} / {few} members", large, small, at_most=15)

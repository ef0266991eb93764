"""The size of a report of about 1,000 members, and the time to write it, JSON and CSV.

    python tests/benchmarks/report.py [FOLDER]

Give the reports that it leaves in FOLDER to tests/browser/click_through.py for the time to open.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import rc_opensees
import rc_plugin as rc
from rc_plugin.reports.exports import as_csv, as_json
from rc_plugin.reports.report import as_html
from rc_plugin.reports.verification_summary import summarise_verification
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.units import g

MATERIALS = {"concrete": "C30/37", "steel": "B500B", "axis_distance": 0.05, "hoops": "Ø10@100"}
COLUMN = rc.Section.rectangle(0.6, 0.6, top="4Ø25", bottom="4Ø25", sides="2Ø25", **MATERIALS)
BEAM = rc.Section.rectangle(0.35, 0.6, top="5Ø20", bottom="4Ø20", **MATERIALS)


def with_own_sections(frame):
    members = {
        tag: replace(member, section=member.section.with_steel_scaled(1 + tag / 1e4))
        for tag, member in frame.members.items()
    }
    return replace(frame, members=members)


def measure(frame, path):
    spectrum = rc.spectra.EC8(ag=0.25 * g, ground="C", q=3)
    check = rc.check(rc_opensees.build(frame).response_spectrum(x=spectrum, y=spectrum))
    _ = check.steel
    start = time.process_time()
    rc.write_report(check, path)
    seconds, sections = time.process_time() - start, {m.section for m in check.members.values()}
    print(
        f"{len(check.members)} members, {len(sections)} sections: "
        f"{path.stat().st_size / 1e6:.1f} MB in {seconds:.1f} CPU s"
    )


def measure_verification(frame, path):
    """Each output, over the time of the verification itself."""
    standard, times = rc.Eurocode8(ag=0.25 * g, ground="C", ductility="M"), [time.process_time()]
    result = rc.verify(frame, standard)
    times.append(time.process_time())
    summary = summarise_verification(result, "Benchmark", UnitSystem())
    print(f"{len(result.findings)} findings, verified in {times[1] - times[0]:.1f} CPU s")
    for name, write in (
        ("JSON", lambda: as_json(summary, "check")),
        ("CSV", lambda: as_csv(summary.full_table(), summary.units)),
        ("report", lambda: as_html(summary)),
    ):
        start, text = time.process_time(), write()
        share = (time.process_time() - start) / (times[1] - times[0])
        print(f"{name}: {len(text.encode()) / 1e6:.1f} MB in {share:.2f} times that")
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    building = rc.grid_frame(
        bays_x=[5] * 5, bays_y=[5] * 5, storeys=[3.2] * 11, columns=COLUMN, beams=BEAM, dead=7
    )  # fmt: skip
    with tempfile.TemporaryDirectory() as spare:
        folder = Path(sys.argv[1] if len(sys.argv) > 1 else spare)
        measure(building, folder / "shared_sections.html")
        measure(with_own_sections(building), folder / "own_sections.html")
        measure_verification(building, folder / "verification.html")

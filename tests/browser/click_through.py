"""Click through reports in headless Chromium, and leave screenshots and a PDF beside each.

A development check that CI does not run. It needs `pip install playwright` and Chromium on PATH:

    python tests/browser/click_through.py report.html [more.html ...]

Each is opened with WebGL and without it. docs/images/report.png is the top of the `.chosen.png`
that examples/building.toml gives.
"""

import shutil
import sys
import time
from collections import Counter
from pathlib import Path

from playwright.sync_api import sync_playwright

FLAGS = [
    "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--enable-unsafe-swiftshader",
]  # fmt: skip
NO_WEBGL = ["--disable-3d-apis"]
TOP_OF_PAGE = {"x": 0, "y": 0, "width": 1300, "height": 2400}
A4_TEXT_WIDTH, A4_TURNED_WIDTH = 680, 1009  # pixels between the margins


def watched_page(browser, path):
    """A page, and a list that takes its errors and whatever it asks of the network."""
    page, faults = browser.new_page(viewport={"width": 1300, "height": 1000}), []
    embedded = ("data:", "blob:", path.as_uri())
    page.on("request", lambda r: r.url.startswith(embedded) or faults.append(f"request {r.url}"))
    page.on("pageerror", lambda error: faults.append(f"error {error}"))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
    return page, faults


def click_through(browser, path):
    page, faults = watched_page(browser, path)
    start, used = time.perf_counter(), cpu_seconds(browser)
    page.goto(path.as_uri())
    if page.locator(".explorer").count():
        page.wait_for_selector(".explorer.drawn", timeout=120_000)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    seconds, used = time.perf_counter() - start, cpu_seconds(browser) - used
    page.screenshot(path=path.with_suffix(".png"), full_page=True, clip=TOP_OF_PAGE)
    for explorer in page.locator(".explorer").all():
        explorer.locator("h2").scroll_into_view_if_needed()
        choose_rows(explorer)
        turn_surface(page, explorer.locator(".surface"))
        if explorer.locator(".frame").count():
            choose_in_frame(page, explorer)
        follow_link(page, explorer)
        page.locator("#checks tbody a").first.click()
        page.wait_for_timeout(1500)
        explorer.screenshot(path=path.with_suffix(".chosen.png"))
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    page.pdf(path=path.with_suffix(".pdf"), format="A4")
    fits_paper(page)
    assert not faults, faults
    print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB, drawn after {seconds:.1f} s")
    print("  CPU seconds:", ", ".join(f"{kind} {value:.1f}" for kind, value in used.items()))
    page.close()


def without_webgl(browser, path):
    """Sheets still open, and the printed pictures stand in for those that turn."""
    page, faults = watched_page(browser, path)
    page.goto(path.as_uri())
    assert not page.evaluate("document.createElement('canvas').getContext('webgl')")
    for explorer in page.locator(".explorer").all():
        choose_rows(explorer)
        follow_link(page, explorer)
        assert explorer.locator(".working tbody tr:visible").count()
        assert not page.locator(".solid:visible").count()
        assert page.locator(".still img:visible").count()
        page.locator("#checks tbody a").first.click()
        page.screenshot(path=path.with_suffix(".flat.png"), full_page=True)
    page.pdf(path=path.with_suffix(".flat.pdf"), format="A4")
    assert not faults, faults
    print(f"{path.name}: works without WebGL")
    page.close()


def cpu_seconds(browser):
    """By kind of process. Without a graphics card, the GPU process draws in software."""
    used = Counter()
    for process in browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")[
        "processInfo"
    ]:
        used[process["type"]] += process["cpuTime"]
    return used


def choose_rows(explorer):
    rows, name = explorer.locator(".members tbody tr"), explorer.locator(".name")
    assert name.text_content().startswith(first_cell(rows.first))
    ratio = explorer.locator(".members th").nth(3)
    for direction in (False, True):
        ratio.click()
        orders = rows.evaluate_all("(rows) => rows.map((row) => row.cells[3].dataset.order)")
        ratios = [float(order) for order in orders]
        assert ratios == sorted(ratios, reverse=direction)
    rows.first.click()
    assert name.text_content().startswith(first_cell(rows.first))
    if rows.count() > 1:
        rows.first.press("ArrowDown")
        assert name.text_content().startswith(first_cell(rows.nth(1)))
    explorer.locator("input").fill("no such member")
    assert not explorer.locator(".members tbody tr:visible").count()
    explorer.locator("input").fill("")
    rows.first.click()


def follow_link(page, explorer):
    """The last name in the opening table opens a sheet that has its ratio."""
    row = page.locator("#checks tbody tr:has(a)").last
    row.locator("a").click()
    ratio = row.locator("td").nth(1).text_content()
    assert ratio in explorer.locator(".working td:nth-child(5)").all_text_contents()


def turn_surface(page, surface):
    if not surface.is_visible():  # a pushover has none
        return
    x, y = middle(surface)
    eye = "(plot) => plot._fullLayout.scene._scene.getCamera().eye.x"
    before = surface.evaluate(eye)
    page.mouse.move(x, y)
    page.mouse.down()
    for step in range(5):
        page.wait_for_timeout(150)
        page.mouse.move(x + 8 * step, y + 4 * step)
    page.mouse.up()
    page.wait_for_timeout(600)
    assert abs(surface.evaluate(eye) - before) > 0.01


def choose_in_frame(page, explorer):
    """Sweep the pointer until it names another member, and click there."""
    frame, name = explorer.locator(".frame"), explorer.locator(".name")
    (x, y), label, before = middle(frame), frame.locator(".hovertext"), name.text_content()
    for right, down in ((r, d) for d in (0, 25, -25, 60, -60) for r in range(-240, 240, 8)):
        page.mouse.move(x + right, y + down)
        page.wait_for_timeout(80)
        hovered = "".join(label.all_text_contents())
        if hovered and hovered != before:
            page.wait_for_timeout(400)
            hovered = label.text_content()
            page.mouse.down()
            page.mouse.up()
            page.wait_for_timeout(300)
            assert name.text_content() == hovered
            assert hovered.startswith(first_cell(explorer.locator("tr[aria-current]")))
            return
    assert explorer.locator(".members tbody tr").count() == 1, "no member could be picked"


def fits_paper(page):
    page.emulate_media(media="print")
    for selector, width in ((".table:not(.wide)", A4_TEXT_WIDTH), (".wide", A4_TURNED_WIDTH)):
        page.set_viewport_size({"width": width, "height": 900})
        for table in page.locator(f"{selector} table").all():
            assert table.bounding_box()["width"] <= width + 1, table.text_content()[:200]


def first_cell(row):
    return row.locator("td").first.text_content()


def middle(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


if __name__ == "__main__":
    with sync_playwright() as playwright:
        for visit, flags in ((without_webgl, FLAGS + NO_WEBGL), (click_through, FLAGS)):
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=flags
            )
            for argument in sys.argv[1:]:
                visit(chromium, Path(argument).resolve())
            chromium.close()

"""The widgets work in JupyterLab, in a real browser."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import nbformat
import numpy as np
import pandas as pd
import pytest
from browser import BROWSER_FLAGS, find_browser
from playwright.sync_api import expect, sync_playwright

from srel_nb.core._widgets import frames
from srel_nb.display._style import new_figure

# A cell may have to compile kernels on a busy machine. Nothing waits this long unless it is broken.
PATIENCE_SECONDS = 300
GRACE_SECONDS = 20
LAB_FLAGS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--ServerApp.jpserver_extensions=jupyter_lsp=False",
    "--ServerApp.jpserver_extensions=jupyterlab=True",
    "--expose-app-in-browser",
]


@contextmanager
def jupyter_lab(folder):
    """Serve `folder` on a free loopback port, apart from the user's own Jupyter settings. Gives address and token."""
    token, private, log = secrets.token_hex(16), folder / ".jupyter", folder / ".log"
    places = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = os.environ | {name: str(private / name) for name in places} | {"JUPYTER_TOKEN": token}
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterlab", *LAB_FLAGS]
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        (details,) = private.glob("*/jpserver-*.json")
        yield f"http://127.0.0.1:{json.loads(details.read_text())['port']}", token
    finally:
        server.terminate()
        try:
            # How long JupyterLab takes to shut down says nothing about the widgets.
            with suppress(subprocess.TimeoutExpired):
                server.wait(GRACE_SECONDS)
        finally:
            server.kill()
            server.wait()


@contextmanager
def opened_notebook(folder, cells):
    """A browser page that shows a notebook of these cells, with its kernel ready."""
    executable, kernel = find_browser(), {"name": "python3", "display_name": "Python 3"}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "test.ipynb"
    )
    with jupyter_lab(folder) as (address, token), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=BROWSER_FLAGS)
        # JupyterLab draws only the cells in view.
        page = browser.new_page(viewport={"width": 1300, "height": 2000})
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        expect.set_options(timeout=1000 * PATIENCE_SECONDS)
        page.goto(f"{address}/lab/tree/test.ipynb?token={token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        yield page
        browser.close()


@contextmanager
def running_notebook(folder, *sources):
    """A browser page in which a notebook of these cells has been run."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    with opened_notebook(folder, cells) as page:
        page.evaluate(
            "jupyterapp.restored.then(() => { jupyterapp.commands.execute('notebook:run-all-cells') })"
        )
        expect(page.locator(".jp-InputPrompt").filter(has_text=f"[{len(cells)}]")).to_be_visible()
        assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()
        yield page


def drag(page, handle, pixels):
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + pixels, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()


def move_a_prior(page, explorer):
    picture, call = explorer.locator("img").last, explorer.get_by_text("sr.Recapture(")
    forecast = explorer.get_by_text("Next failure")
    expect(call).to_contain_text("fault_mean=40")
    before = picture.screenshot(), forecast.inner_text()

    drag(page, explorer.locator(".widget-slider", has_text="Faults in all").get_by_role("slider").last, 40)
    expect(call).to_contain_text("faults=sr.Between(")
    expect(call).not_to_contain_text("fault_mean=40")
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    assert picture.screenshot() != before[0] and forecast.inner_text() != before[1]


def upload(page, workbench, name, text):
    with page.expect_file_chooser() as chooser:
        workbench.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def pick(menu, words):
    """Choose the entry of a menu that starts with these words."""
    entry = menu.locator("option").filter(has_text=re.compile("^" + words.replace(" ", r"\s")))
    menu.select_option(entry.get_attribute("value"))


def assess_an_upload(page, workbench, folder):
    assess = workbench.get_by_role("button", name="Assess")
    expect(workbench).to_contain_text("136 failures in")

    upload(page, workbench, "typo.csv", "TBF (h)\n4\n1O\n7\n")
    expect(workbench).to_contain_text("1O")
    expect(assess).to_be_disabled()
    expect(workbench.get_by_role("slider")).to_have_count(0)

    upload(page, workbench, "mine.csv", "TBF (h)\n4\n11\n2\n27\n9\n63\n18\n140\n")
    expect(workbench).to_contain_text("8 failures in 274 hours")
    expect(workbench).not_to_contain_text("136 failures in")
    expect(workbench.get_by_role("slider").last).to_have_attribute("aria-valuenow", "8.0")
    workbench.get_by_label("Target MTBF").fill("soon")
    assess.click()
    expect(workbench).to_contain_text("must be a length of time")
    workbench.get_by_label("Target MTBF").fill("5000")
    assess.click()
    expect(workbench).to_contain_text("target of 5,000 hours between failures is not met")

    workbench.get_by_role("button", name="Save report").click()
    expect(workbench).to_contain_text("Saved")
    assert "8 failures in 274 hours" in (folder / "report.html").read_text(encoding="utf-8")


# Every date fits either order of day and month.
AMBIGUOUS_EXPORT = "Issue key,Priority,Component,Created\n" + "".join(
    f"APP-{month}{day:02},{'Low' if day % 3 == 0 else '<b>High</b>'},"
    f"{['Parser', 'Server'][day % 2]},{day:02}/{month:02}/2024\n"
    for month in (1, 2, 3)
    for day in range(1, 13, month)
)


def report_by_clicks(page, workbench, folder):
    assess, order = workbench.get_by_role("button", name="Assess"), workbench.get_by_label("Order of dates")
    expect(workbench).to_contain_text("136 failures in")
    expect(order).to_be_hidden()

    upload(page, workbench, "bugs.csv", AMBIGUOUS_EXPORT)
    expect(workbench).to_contain_text("could be day first or month first")
    expect(assess).to_be_disabled()
    pick(order, "day first")
    expect(workbench).to_contain_text("21 failures in 69 days, from 1 Jan 2024 until 10 Mar 2024")

    pick(workbench.get_by_label("Keep only rows where"), "Priority")
    workbench.locator("select[multiple]").get_by_text("<b>High</b>").click()
    expect(workbench).to_contain_text("15 failures in 69 days")
    picture = workbench.locator("img").first
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    pick(workbench.get_by_label("Break down by"), "Component")
    expect(workbench).to_contain_text(
        "sr.assess(sr.read_failures('bugs.csv', dayfirst=True, where={'Priority': ['<b>High</b>']}), by='Component')"
    )

    assess.click()
    expect(workbench.get_by_role("button", name="Save report")).to_be_enabled()
    expect(workbench.locator("table", has_text="Parser").first).to_be_visible()
    workbench.get_by_role("button", name="Save report").click()
    expect(workbench).to_contain_text("Saved")
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "15 failures in 69 days" in report and "Parser" in report and "<b>High" not in report


# An explorer that notes what it computes and shows, and whose fit lasts for as long as the file "hold" exists.
SLOW_EXPLORER = """
import pathlib, time
from ipywidgets import IntSlider
from srel_nb.display._style import new_figure
from srel_nb.core._widgets import Explorer, View

def note(name, value):
    with open(name, "a") as file:
        print(value, file=file)

def view(a, b, c):
    note("computed", f"{a}{b}{c}")
    while pathlib.Path("hold").exists():
        time.sleep(0.05)
    return View(new_figure()[0], f"view({a}{b}{c})")

slow = Explorer(view, {name: IntSlider(max=9) for name in "abc"})
slow.controls["a"].value = 1
assert "view(100)" in slow.call.value
slow.call.observe(lambda change: note("shown", change.new), "value")
slow
"""


def overtake_a_slow_fit(explorer, folder):
    picture, status, sliders = (
        explorer.locator("img"),
        explorer.get_by_role("status"),
        explorer.get_by_role("slider"),
    )
    expect(explorer).to_contain_text("view(100)")
    expect(picture).to_have_css("opacity", "1")

    (folder / "hold").touch()
    sliders.nth(0).press("ArrowRight")
    expect(status).to_contain_text("Computing")
    expect(picture).to_have_css("opacity", "0.3")
    deadline = time.monotonic() + PATIENCE_SECONDS
    while "200" not in (folder / "computed").read_text():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    for index in (1, 2):
        sliders.nth(index).press("ArrowRight")
        expect(sliders.nth(index)).to_have_attribute("aria-valuenow", "1.0")
    time.sleep(1)  # Nothing tells when the moves have reached the queue of a busy kernel.
    (folder / "hold").unlink()

    expect(explorer).to_contain_text("view(211)")
    expect(picture).to_have_css("opacity", "1")
    expect(status).to_have_count(0)
    assert (folder / "computed").read_text().split() == ["000", "100", "200", "211"]
    assert re.findall(r"view\((\d+)", (folder / "shown").read_text()) == ["211"]


def test_a_slider_and_an_upload_change_the_results(tmp_path):
    explorer = "import srel_nb as sr\nsr.Recapture(fault_mean=40).explore(sr.load_dataset('ntds'))"
    with running_notebook(tmp_path, explorer, "sr.explore()") as page:
        outputs = page.locator(".jp-OutputArea")
        move_a_prior(page, outputs.nth(0))
        assess_an_upload(page, outputs.nth(1), tmp_path)


def test_an_ambiguous_upload_gives_a_report_by_clicks_alone(tmp_path):
    with running_notebook(tmp_path, "import srel_nb as sr\nsr.explore()") as page:
        report_by_clicks(page, page.locator(".jp-OutputArea").first, tmp_path)


def large_export():
    """Eighty reports whose long descriptions make 12 MB, which is more than Jupyter takes in one message."""
    days = np.sort(np.random.default_rng(0).exponential(30, 80)).round(3)
    table = pd.DataFrame({"Issue key": [f"APP-{i}" for i in range(80)], "Description": "It broke. " * 5000})
    table["Created"] = (pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")).round("min")
    return table.assign(Comment=table["Description"], Environment=table["Description"]).to_csv(index=False)


def test_a_large_export_goes_from_upload_through_priors_to_a_download(tmp_path):
    export = large_export()
    assert len(export) > 12e6
    with running_notebook(tmp_path, "import srel_nb as sr\nsr.explore()") as page:
        workbench = page.locator(".jp-OutputArea").first
        upload(page, workbench, "large.csv", export)
        expect(workbench).to_contain_text("79 failures in")

        pick(workbench.get_by_label("Question"), "Did a fix")
        code = workbench.get_by_text("import srel_nb as sr")
        expect(code).to_contain_text("sr.BayesianHMM(")
        workbench.locator(".widget-slider", has_text="MTBF").get_by_role("slider").last.press("ArrowLeft")
        expect(code).to_contain_text("sr.Between(")
        ran = subprocess.run(
            [sys.executable, "-c", code.inner_text()], cwd=tmp_path, capture_output=True, text=True
        )
        assert ran.returncode == 0 and "79 failures in" in ran.stdout, ran.stderr

        pick(workbench.get_by_label("Question"), "Can we release")
        workbench.get_by_role("button", name="Assess").click()
        with page.expect_download() as download:
            workbench.get_by_role("link", name="Download the report").click()
        assert download.value.suggested_filename == "report.html"
        assert "79 failures in" in download.value.path().read_text(encoding="utf-8")


def test_a_slow_explorer_dims_and_skips_superseded_settings(tmp_path):
    with running_notebook(tmp_path, SLOW_EXPLORER) as page:
        overtake_a_slow_fit(page.locator(".jp-OutputArea").first, tmp_path)


def test_an_untrusted_notebook_shows_one_frame_of_a_slider(tmp_path):
    slider = frames("Rate", {value: new_figure()[0] for value in ("low", "middle", "high")}, start="middle")
    output = nbformat.v4.new_output("display_data", {"text/html": slider._repr_html_()})
    with opened_notebook(tmp_path, [nbformat.v4.new_code_cell("slider", outputs=[output])]) as page:
        expect(page.locator(".srel-frames input")).to_be_disabled()
        expect(page.locator(".srel-frames img:visible")).to_have_attribute("alt", "Rate: middle")


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_a_missing_browser_is_skipped_except_in_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="No browser") as stopped:
        find_browser()
    assert stopped.type is outcome

"""Take the README's picture: the first screen of its example's report. Needs Chromium."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import srel_nb as sr


def main():
    data = sr.read_failures(sr.example_export(), start="2025-01-06", end="2025-04-28")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = sr.assess(data, "2 days", course="release").save_report(
            Path(folder) / "report.html", title="Release 2.0"
        )
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 980, "height": 900}, offline=True)
        page.goto(report.as_uri())
        height = page.locator(".first").evaluate("screen => screen.getBoundingClientRect().bottom")
        clip = {"x": 0, "y": 0, "width": 980, "height": height + 12}
        page.screenshot(path=Path(__file__).parents[1] / "first-screen.png", clip=clip)


if __name__ == "__main__":
    main()

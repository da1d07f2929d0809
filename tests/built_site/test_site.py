"""The site that `make docs` built works in a real browser, with no network. Run by `make test-site`."""

from pathlib import Path

import pytest
from browser import BROWSER_FLAGS, find_browser
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
SITE = ROOT / "docs" / "_build" / "html"
PAGES = sorted(
    str(p.relative_to(SITE)) for folder in ("nbs", "docs") for p in (SITE / folder).rglob("*.html")
)

TYPESET = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
LAYOUT_FAULTS = """() => {
    document.querySelectorAll('article details').forEach(fold => { fold.open = true });
    const all = selector => [...document.querySelectorAll('article ' + selector)];
    const named = (fault, elements) => elements.map(e => `${fault}: ${e.textContent.trim().slice(0, 70)} ${e.id}`);
    const overflows = e => e.scrollWidth > e.clientWidth + 2;
    const code = all('div:not(.output) > div.highlight > pre');
    return [
        ...named('Code wraps', code.filter(e => getComputedStyle(e).whiteSpace != 'pre')),
        ...named('Code is cut off', code.filter(overflows)),
        ...named('Equation is cut off', all('div.math, div.math mjx-container').filter(overflows)),
        ...named('Equation is not typeset', all('.math:not(:has(mjx-container)), mjx-merror')),
        ...named('Page scrolls sideways', [document.documentElement].filter(overflows)),
    ];
}"""
# Text whose contrast with the nearest opaque background is below 3, the least that WCAG allows for any text.
FAINT_TEXT = """() => {
    const channels = colour => colour.match(/[\\d.]+/g).map(Number);
    const light = colour => channels(colour).slice(0, 3).reduce(
        (sum, c, k) => sum + [0.2126, 0.7152, 0.0722][k] * (c / 255) ** 2.2, 0.05);
    const behind = e => {
        const colour = getComputedStyle(e).backgroundColor;
        return (channels(colour)[3] ?? 1) > 0.5 || !e.parentElement ? colour : behind(e.parentElement);
    };
    return [...document.querySelectorAll('article .cell_output *')].filter(e => {
        const hasText = [...e.childNodes].some(node => node.nodeType == Node.TEXT_NODE && node.data.trim());
        const contrast = light(getComputedStyle(e).color) / light(behind(e));
        return hasText && e.checkVisibility() && Math.max(contrast, 1 / contrast) < 3;
    }).map(e => `${e.tagName}: ${e.textContent.slice(0, 40)}`).slice(0, 5);
}"""


@pytest.fixture(scope="module")
def browser():
    assert PAGES, "Run `make docs` first."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)


@pytest.fixture
def visit(browser):
    """Opens a page of the site, offline, in a dark window 1,400 pixels wide."""

    def opened(name, **options):
        window = {"viewport": {"width": 1400, "height": 900}, "color_scheme": "dark", "offline": True}
        page = browser.new_page(**window | options)
        page.goto((SITE / name).as_uri())
        return page

    yield opened
    for context in browser.contexts:
        context.close()


@pytest.mark.parametrize("name", PAGES)
def test_page_fits_is_legible_in_the_dark_and_its_sliders_work(visit, name):
    page = visit(name)
    page.evaluate(TYPESET)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.evaluate(LAYOUT_FAULTS) + page.evaluate(FAINT_TEXT) == []
    for frames in page.locator(".srel-frames").all():
        for key, picture in [("Home", frames.locator("img").first), ("End", frames.locator("img").last)]:
            frames.get_by_role("slider").press(key)
            expect(picture).to_be_visible()
            expect(frames.locator("img:visible")).to_have_count(1)
            expect(frames.locator("b")).to_have_text(picture.get_attribute("data-value"))


def test_a_slider_shows_its_starting_frame_without_scripts(visit):
    page = visit("nbs/core/08_widgets.html", java_script_enabled=False)
    expect(page.locator(".srel-frames img:visible")).to_have_attribute("data-value", "10 hours")


def test_the_front_page_has_an_install_command_to_copy(visit):
    page = visit("nbs/index.html", permissions=["clipboard-read", "clipboard-write"])
    command = page.locator("div.highlight", has_text="pip install")
    command.hover()
    command.locator("button.copybtn").click()
    assert page.evaluate("navigator.clipboard.readText()").strip() == 'pip install ".[lab]"'


def test_a_page_offers_its_notebook(visit):
    link = visit("nbs/index.html").get_by_role("link", name="Download this notebook")
    assert (SITE / "nbs" / link.get_attribute("href")).read_bytes() == (ROOT / "nbs/index.ipynb").read_bytes()


def test_the_reference_has_tables_of_parameters_and_examples(visit):
    entry = visit("docs/api/data.html").locator("[id='srel_nb.FailureTimes'] + dd")
    expect(entry.locator("table.parameters tr", has_text="failure-free time")).to_contain_text("0.0")
    expect(entry.locator(".highlight-pycon").first).to_contain_text(">>> data = sr.FailureTimes(")


PHONE = {"width": 390, "height": 800}


def test_a_phone_shows_what_each_parameter_means(visit):
    meanings = visit("docs/api/data.html", viewport=PHONE).locator("table.parameters td:last-child")
    edges = meanings.evaluate_all("cells => cells.map(cell => cell.getBoundingClientRect().right)")
    assert len(edges) > 20 and max(edges) <= PHONE["width"]


def test_a_figure_can_be_enlarged_on_a_phone(visit):
    page = visit("nbs/papers/01_hidden_markov_em.html", viewport=PHONE)
    page.locator(".cell_output img:visible").first.click()
    assert page.locator("dialog img").bounding_box()["width"] > 2 * PHONE["width"]
    page.locator("dialog.enlarged").click()
    expect(page.locator("dialog.enlarged")).to_have_count(0)

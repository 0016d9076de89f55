import pytest
from playwright.sync_api import sync_playwright
from support import need, strategy_plugin

MARKUP = "<img src=x onerror=alert(1)>$x^$"
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    path = need("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def report(here, browser):
    """Runs a command and opens its page, which must ask for nothing else."""
    page, requests = browser.new_page(offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: requests.append(message.text))

    def open_page(*arguments, code=0):
        here.run(*arguments, "--html", "report.html", code=code)
        page.goto((here.path / "report.html").as_uri())
        assert page.locator("pre").last.inner_text().startswith("harness ")
        assert page.locator("img, script").count() == 0 and len(requests) == 1
        return page

    yield open_page
    page.close()


def brightness(locator, style):
    colour = locator.evaluate(f"element => getComputedStyle(element).{style}")
    return sum(map(int, colour.removeprefix("rgb(").removesuffix(")").split(","))) / 3


def test_compare_in_light_and_dark(here, report):
    plugin = here.write(
        "p.py", strategy_plugin(mine="return right(case)").replace("'mine'", repr(MARKUP))
    )
    page = report("--plugin", plugin, "compare", "--size", 9, "--repeat", 1)
    assert MARKUP in page.locator("svg text").all_text_contents()
    assert page.locator("h2:has-text('Every input') + div tr").count() == 24
    for scheme, sign in (("light", 1), ("dark", -1)):
        page.emulate_media(color_scheme=scheme)
        paper = brightness(page.locator("body"), "backgroundColor")
        assert sign * (paper - brightness(page.locator("svg text").first, "fill")) > 150


def test_judge_keeps_names_and_output_as_text(here, report):
    programs = (
        here.write(f"{MARKUP}.py", "print('</pre><script>alert(1)</script>')"),
        "--cmd",
        "cat",
    )
    page = report("judge", *programs, "--tests", here.tests(("1", "1"), ("2", "2")), code=1)
    assert page.locator("table").first.locator("td").all_inner_texts() == [
        "1",
        "WA",
        "AC",
        "2",
        "",
        "AC",
    ]
    assert "</pre><script>alert(1)</script>" in "".join(page.locator("pre").all_inner_texts())
    assert page.locator("mark").first.inner_text() == "1"
    assert f"{MARKUP}.py" in page.locator("th").all_inner_texts()


def test_stress_shows_the_shrunk_failure_and_its_seed(here, report):
    page = report(
        "--plugin", here.write("p.py", strategy_plugin(mine="return 0")), "stress", "mine", code=1
    )
    assert "1 1\n0 0\n0 0\n1\n0 0" in page.locator("pre").all_inner_texts()
    assert "--seed" in page.locator("pre").last.inner_text()


def test_scale_draws_its_curves(report):
    page = report("scale", "hungarian", "incremental", "--max-size", 40, "--repeat", 1)
    assert {"hungarian", "incremental", "size"} <= set(page.locator("svg text").all_text_contents())
    assert "grows as size^" in page.inner_text("body")

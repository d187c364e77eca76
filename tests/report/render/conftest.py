import pytest

from bench.browser import start_browser
from tests.cli.running import bdiff


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if (running := start_browser(tmp_path_factory.mktemp("profile"))) is None:
        pytest.skip("the HTML is not tested in a browser: chromium and chromedriver are not both on PATH")
    with running:
        yield running


@pytest.fixture
def visit(browser, tmp_path):
    def visit(*arguments):
        result = bdiff(*arguments, "--html", tmp_path / "page.html")
        assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
        browser.get((tmp_path / "page.html").as_uri())
        assert browser.execute_script("return performance.getEntriesByType('resource')") == []
        assert browser.get_log("browser") == []

    return visit

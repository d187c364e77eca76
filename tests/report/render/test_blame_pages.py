"""The page of a file's blame and that of a folder's, in a browser."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from bench.browser import open_log, set_screen
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import output_of
from tests.report.render.test_html import MARKUP
from tests.report.render.test_log_page import is_in_sight, texts
from tests.stream.repositories import commit


@pytest.fixture(params=[1400, 390])
def screen(browser, request):
    set_screen(browser, request.param, 800)
    yield browser
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert browser.get_log("browser") == []
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def press(browser, *keys):
    ActionChains(browser).send_keys(*keys).perform()


@pytest.fixture
def blame_page(repo, tmp_path):
    commit(repo, "writer", {"lamp.py": LAMP, "care.py": TRIM + HORN})
    commit(repo, "fixer", {"lamp.py": (fixed := LAMP.replace("PARAFFIN", "COLZA"))})
    commit(repo, "mover", {"lamp.py": fixed + TRIM, "care.py": HORN})
    output_of("blame", "lamp.py", "--html", tmp_path / "blame.html")
    return (tmp_path / "blame.html").as_uri()


def test_a_click_on_a_line_shows_its_edit_and_the_address_keeps_it(screen, blame_page):
    open_log(screen, blame_page)
    assert not screen.find_element(By.ID, "panel").is_displayed()
    screen.find_elements(By.CSS_SELECTOR, ".blame > .row")[4].click()
    for _ in range(2):
        assert screen.current_url.endswith("#line=5")
        assert texts(screen, "#message") == ["Work of fixer"]
        assert (texts(screen, "#change del"), texts(screen, "#change ins")) == (["PARAFFIN"], ["COLZA"])
        assert is_in_sight(screen, "mark", "#edit")
        open_log(screen, screen.current_url)


def test_keys_alone_reach_the_edit_that_wrote_a_moved_line(screen, blame_page):
    open_log(screen, blame_page)
    press(screen, Keys.TAB, *[Keys.DOWN] * 7, Keys.ENTER, "j")
    assert (screen.current_url.endswith("#line=9"), texts(screen, "#message")) == (True, ["Work of writer"])
    assert "".join(texts(screen, "mark")) == "def trim_wick(lamp, length):"
    press(screen, Keys.ESCAPE)
    assert not screen.find_element(By.ID, "panel").is_displayed()


def test_keys_alone_open_a_folder_and_a_file(screen, visit, repo):
    commit(repo, "Ada", {"fog/horn.py": HORN, f"fog/{MARKUP.replace('/', '')}": BELL, "lamp.py": LAMP})
    commit(repo, "Ben&amp", {"fog/horn.py": HORN + TRIM})

    def shown(selector):
        return [one.text for one in screen.find_elements(By.CSS_SELECTOR, selector) if one.is_displayed()]

    visit("blame", repo.folder)
    assert shown(".totals td bdi") == ["Ada", "Ben&amp", "2020"]
    assert shown("summary .name") == ["fog/", "lamp.py"]
    press(screen, Keys.TAB, Keys.ENTER, Keys.TAB, Keys.TAB, Keys.SPACE)
    assert sorted(shown("summary .name")) == sorted(["fog/", MARKUP.replace("/", ""), "horn.py", "lamp.py"])
    assert screen.find_elements(By.TAG_NAME, "img") == []
    assert shown(".tree td") == ["Ben&amp", "7", "70.0%", "", "Ada", "3", "30.0%", ""]

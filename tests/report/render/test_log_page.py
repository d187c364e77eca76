import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from bench.browser import open_log, set_screen
from bench.forms import json_lines, records
from bench.generated import Writer
from tests.cli.running import bdiff
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.render.test_html import MARKUP

HOSTILE = f"{MARKUP} <$0> $& </script><!-- \u202e\x1b[2J \udc80 #edit=0&x"
VERSIONS = [f"{FOX}\n", f"{FOX}\n{RAIN}\n", f"{FOX}\n{RAIN}\n{TIDE}\n", f"{RAIN}\n{TIDE}\n{FOX}\n"]
VERSIONS += [f"{VERSIONS[-1]}{HOSTILE}\n"]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("log"), list(records(VERSIONS))
    rows[-1] |= {"user": HOSTILE, "comment": HOSTILE, "id": HOSTILE}
    (history := folder / "<img src=x>.jsonl").write_text("".join(json_lines(rows)), errors="backslashreplace")
    result = bdiff("log", history, "--html", folder / "log.html")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    return (folder / "log.html").as_uri()


@pytest.fixture
def opened(browser, page):
    set_screen(browser, 1400, 900)
    open_log(browser, page)
    yield browser
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map((one) => one.textContent)", selector
    )


def click(browser, selector, number=0):
    browser.find_elements(By.CSS_SELECTOR, selector)[number].click()


def test_an_edit_is_picked_by_mouse_and_by_keys(opened):
    assert texts(opened, "#edit-title") == ["Version 4"]
    click(opened, ".entry", 1)
    assert (texts(opened, "#change ins"), texts(opened, "#text .on")) == ([RAIN], [f"{RAIN}\n"])
    ActionChains(opened).send_keys(Keys.ARROW_RIGHT, "j").perform()
    assert texts(opened, "#change .label") == ["⟦move 1 to line 3⟧", "⟦move 1 from line 1⟧"]
    click(opened, "#change a.label")
    assert opened.current_url.endswith("#edit=3")
    click(opened, "canvas")  # in its middle
    assert texts(opened, "#change ins") == [TIDE]


def test_a_sentence_leads_to_its_edit_and_the_address_keeps_both(opened):
    click(opened, ".sentence", 2)
    for _ in range(2):
        assert (texts(opened, "#edit-title"), texts(opened, "[aria-current]")) == (["Version 0"], [f"{FOX}\n"])
        open_log(opened, opened.current_url)
    opened.execute_script("location.hash = 'edit=99&sentence=x&author=nobody'")
    open_log(opened, opened.current_url)
    assert texts(opened, "#edit-title") == ["Version 4"]


def test_an_author_s_text_lights_up_in_the_text_and_the_picture(opened):
    def picture():
        return opened.execute_script("return document.querySelector('canvas').toDataURL()")

    unlit = picture()
    opened.find_element(By.XPATH, "//button[bdi='Editor3']").click()
    open_log(opened, opened.current_url)
    assert (texts(opened, "#text .on"), texts(opened, "[aria-pressed=true] bdi")) == ([f"{TIDE}\n"], ["Editor3"])
    assert picture() != unlit
    ActionChains(opened).send_keys(Keys.ESCAPE).perform()
    assert picture() == unlit


def test_hostile_text_stays_text(opened):
    shown = HOSTILE.replace("\u202e\x1b", "\\u202e\\x1b").replace("\udc80", "\\x80")
    click(opened, "#authors button")
    open_log(opened, opened.current_url)
    assert texts(opened, "#change ins") == texts(opened, "[aria-pressed=true] bdi") == [shown]
    assert "".join(texts(opened, "#text .on")) == f"{shown}\n"
    assert shown in texts(opened, "#about p")
    assert (texts(opened, "img, main script:not(#data)"), opened.title[-17:]) == ([], "<img src=x>.jsonl")


def test_on_a_phone_nothing_is_wider_than_the_screen_and_a_sentence_brings_its_edit_into_sight(opened):
    set_screen(opened, 360, 640, "dark")
    click(opened, ".sentence")
    assert opened.execute_script("return document.documentElement.scrollWidth") <= 360
    assert 0 <= opened.execute_script("return document.getElementById('about').getBoundingClientRect().top") < 640


@pytest.mark.parametrize("added", ["word " * 5000, "line\n" * 400], ids=["long", "tall"])
def test_a_huge_edit_is_drawn_whole_on_request(browser, tmp_path, added):
    bdiff("log", "--from", "jsonl", "--html", tmp_path / "log.html", input="".join(json_lines(["", f"{added}The end"])))
    open_log(browser, (tmp_path / "log.html").as_uri())
    assert "The end" not in texts(browser, "#change")[0]
    browser.execute_script("document.getElementById('rest').click()")
    assert (texts(browser, "#change ins")[-1][-7:], texts(browser, "#rest")) == ("The end", [])


def test_past_its_limit_the_page_keeps_every_row_and_says_so(browser, tmp_path):
    history = "".join(json_lines(Writer(seed).prose(3000) for seed in range(40)))
    result = bdiff("log", "--from", "jsonl", "--html", tmp_path / "log.html", "--max-page-size", "64K", input=history)
    assert "--max-page-size raises" in result.stderr
    assert 48 << 10 < (tmp_path / "log.html").stat().st_size <= 64 << 10
    open_log(browser, (tmp_path / "log.html").as_uri())
    assert "has every row, but not the text of" in texts(browser, "header p")[-1]
    assert texts(browser, "#change ins")
    changes = browser.execute_script(
        """return Array.from({ length: 39 }, () => {
          document.getElementById("earlier").click();
          return document.getElementById("change").textContent;
        })"""
    )
    assert texts(browser, "#edit-title") == ["Version 0"]
    assert 10 < sum("no room for this edit" in change for change in changes) < 39

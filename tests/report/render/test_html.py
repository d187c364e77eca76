import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from bdiff import read_history
from bench.browser import set_screen
from bench.forms import json_lines, records
from tests.cli.commands.changes import AFTER, BEFORE, write
from tests.cli.running import ARTICLE
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.stream.repositories import Repository

MARKUP = "</p><script>document.title='run'</script><img src=x onerror=alert(1)>\"'&amp;"


def point_at(browser, xpath):
    ActionChains(browser, duration=0).move_to_element(browser.find_element(By.XPATH, xpath)).perform()


@pytest.mark.parametrize("layout", [[], ["--side-by-side"]])
def test_pointing_at_one_end_of_a_move_lights_the_other(browser, visit, tmp_path, layout):
    (tmp_path / "old").write_text(f"{FOX}\n{RAIN}\n{TIDE}\n")
    (tmp_path / "new").write_text(f"{RAIN}\n{TIDE}\n{FOX}\n")
    visit("show", tmp_path / "old", tmp_path / "new", *layout)
    ends = [f"(//span[text()='{FOX}'])[{number}]" for number in (1, 2)]
    for here, there in (ends, ends[::-1]):
        point_at(browser, "//h1")
        other = browser.find_element(By.XPATH, there)
        unlit = other.value_of_css_property("background-color")
        point_at(browser, here)
        assert other.value_of_css_property("background-color") != unlit


def is_in_sight(browser, element):
    return browser.execute_script(
        "const box = arguments[0].getBoundingClientRect(); return box.top >= 0 && box.top < innerHeight", element
    )


@pytest.mark.parametrize("layout", [[], ["--side-by-side"]])
def test_a_change_lists_its_files_and_links_the_ends_of_a_move(browser, visit, tmp_path, layout):
    between = {f"day {MARKUP.replace('/', '')}": "".join(f"{MARKUP} {k}\n" for k in range(200))}
    visit("show", write(tmp_path / "old", BEFORE), write(tmp_path / "new", AFTER | between), *layout)
    assert [link.text for link in browser.find_elements(By.CSS_SELECTOR, "nav ul:first-of-type a")] == sorted(
        AFTER | between
    )
    assert len(browser.find_elements(By.CSS_SELECTOR, "script, img")) == 2  # its own two scripts
    arrival, departure = browser.find_elements(By.CSS_SELECTOR, "a.label")
    assert (arrival.text, departure.text) == ("⟦move 1 from lamp.py:9⟧", "⟦move 1 to care/tasks.py:1⟧")
    for here, there in (arrival, departure), (departure, arrival):
        here.click()
        assert (is_in_sight(browser, there), is_in_sight(browser, here)) == (True, False)
    browser.execute_script("scrollTo(0, 0)")  # the driver would leave the list under the bar
    browser.find_element(By.LINK_TEXT, "lamp.py").click()
    assert is_in_sight(browser, departure)


def test_a_log_is_one_page_whose_links_stay_within_each_commit(browser, visit, tmp_path):
    repository = Repository(tmp_path / "repository")
    for files in BEFORE, AFTER, BEFORE:
        repository.commit(files, MARKUP)
    (tmp_path / "log").write_text(repository.git("log", "-p", "--color") + "\n")
    visit("show", tmp_path / "log")
    assert [MARKUP in message.text for message in browser.find_elements(By.CLASS_NAME, "message")] == [True] * 3
    targets = browser.execute_script(
        "return [...document.links].map((link) => document.querySelectorAll(link.hash).length)"
    )
    assert targets == [1] * 17


def test_pointing_names_the_version(browser, visit):
    visit("blame", ARTICLE)
    point_at(browser, "//span[contains(text(), 'Lightship')]")
    assert browser.find_element(By.ID, "tip").text == "version 23"
    visit(ARTICLE)
    point_at(browser, "(//*[@data-tip])[9]")
    assert browser.find_element(By.ID, "tip").text == "version 8: cost 1,851, 1 blanking"


@pytest.mark.parametrize("job", [["show"], ["blame"], []])
def test_markup_stays_text(browser, visit, tmp_path, job):
    repository, name = Repository(tmp_path / "repository"), "<b>&amp;\u202e"
    repository.commit({name: FOX})
    repository.commit({name: f"{FOX}\n{MARKUP}"}, MARKUP)
    visit(*job, "--git", repository.folder / name)
    assert browser.title == "<b>&amp;\\u202e"
    assert MARKUP in browser.find_element(By.TAG_NAME, "main").text
    own_scripts = 3 if job == ["blame"] else 1  # its data, its drawn edits and its code
    assert len(browser.find_elements(By.CSS_SELECTOR, "script, img")) == own_scripts
    if job == ["blame"]:
        point_at(browser, "//span[contains(text(), 'onerror')]")
        assert browser.find_element(By.ID, "tip").text.endswith(f"Éditeur · {MARKUP}")


def test_it_follows_the_colour_scheme(browser, visit):
    visit("show", ARTICLE)
    backgrounds = set()
    for scheme in ("light", "dark"):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        backgrounds.add(browser.find_element(By.TAG_NAME, "body").value_of_css_property("background-color"))
    assert len(backgrounds) == 2


@pytest.fixture
def phone(browser):
    set_screen(browser, 390, 800, "dark")
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})
    yield browser
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": False})
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_tip_goes_when_a_phone_scrolls(phone, visit):
    visit("blame", ARTICLE)
    box = phone.execute_script("return document.querySelector('.row span').getClientRects()[0]")
    for kind, points in ("touchStart", [{"x": box["x"] + 3, "y": box["y"] + 5}]), ("touchEnd", []):
        phone.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    tip = phone.find_element(By.ID, "tip")
    WebDriverWait(phone, 3, 0.02).until(lambda _: tip.is_displayed())
    phone.execute_async_script("scrollBy(0, 2); requestAnimationFrame(() => setTimeout(arguments[0]))")
    assert not tip.is_displayed()


@pytest.mark.parametrize("words", [["blame"], ["blame", "--by", "last"], []], ids=["most", "last", "report"])
def test_a_phone_gets_the_whole_width_for_text_of_a_readable_size(phone, visit, tmp_path, words):
    rows = ({**row, "user": "Keeper" * 9, "comment": "Trim " * 40} for row in records(read_history(ARTICLE)))
    (history := tmp_path / "history.jsonl").write_text("".join(json_lines(rows)))
    visit(*words, history)
    width, narrowest = phone.execute_script(
        """const parts = [...document.querySelectorAll(".row > p, .cost")];
        const widths = parts.map((one) => one.getBoundingClientRect().width);
        return [document.documentElement.scrollWidth, Math.min(...widths)];"""
    )
    assert (width <= 390, narrowest >= 280) == (True, True)
    assert "Dates are in UTC" in phone.find_element(By.TAG_NAME, "header").text

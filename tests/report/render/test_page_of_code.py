"""The page of a change in a real browser: what is copied from it, and whether it can be read."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from bench.browser import set_screen
from tests.cli.commands.changes import AFTER, BEFORE, write
from tests.cli.running import SAMPLES, bdiff
from tests.stream.repositories import Repository

CELLS = ".row > div:not(.none)"
# For each text, the contrast with the nearest background behind it.
CONTRASTS = """
const luminance = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((value) => value / 255)
  .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4))
  .reduce((sum, value, k) => sum + value * [0.2126, 0.7152, 0.0722][k], 0.05);
const behind = (element) => {
  const colour = getComputedStyle(element).backgroundColor;
  return colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
};
return [...document.querySelectorAll("header *, main *")]
  .filter((element) => [...element.childNodes].some((node) => node.data?.trim()))
  .map((element) => luminance(getComputedStyle(element).color) / luminance(behind(element)))
  .map((ratio) => Math.max(ratio, 1 / ratio));
"""


def pair(name):
    return sorted((SAMPLES / "pairs" / name).glob("[no]*"), reverse=True)


def copied(browser, first, last):
    """Drag from the start of one cell to the end of another, copy, and paste."""
    browser.execute_script("document.body.append(document.createElement('textarea'))")
    (x, y), (far_x, far_y) = ((cell.size["width"] // 2 - 2, cell.size["height"] // 2 - 5) for cell in (first, last))
    keys = ActionChains(browser, duration=0).move_to_element_with_offset(first, -x, -y).click_and_hold()
    keys.move_to_element_with_offset(last, far_x, far_y).release()
    keys.key_down(Keys.CONTROL).send_keys("c").key_up(Keys.CONTROL).perform()
    (area := browser.find_element(By.TAG_NAME, "textarea")).send_keys(Keys.CONTROL, "v")
    return area.get_property("value") + "\n"


@pytest.mark.parametrize("name", ["code-function-moved-and-edited", "code-loop-bounds", "prose-paragraph-split"])
@pytest.mark.parametrize(("flags", "side"), [([], "new"), (["-y"], "new"), (["-y"], "old")])
def test_copying_gives_one_version(browser, visit, name, flags, side):
    set_screen(browser, 1200, 1500)
    old, new = pair(name)
    visit("show", old, new, "-U99", *flags)
    cells = browser.find_elements(By.CSS_SELECTOR, f"{CELLS}.{side}")
    assert copied(browser, cells[0], cells[-1]) == (old if side == "old" else new).read_text()


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("flags", [[], ["-y"]])
def test_it_can_be_read_on_a_phone(browser, visit, tmp_path, scheme, flags):
    code = "@lamp\nclass Lens(int):  # glass\n    def turn(self):\n        return 1, 'north'\n"
    new = AFTER | {"lens.py": code.replace("glass", "brass").replace("1, 'north'", "2, 'south' or len")}
    set_screen(browser, 390, 800, scheme)
    visit("show", write(tmp_path / "old", BEFORE | {"lens.py": code}), write(tmp_path / "new", new), *flags)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
    assert min(cell.size["width"] for cell in browser.find_elements(By.CSS_SELECTOR, f"{CELLS}.new")) >= 250
    assert "south" in [string.text for string in browser.find_elements(By.CSS_SELECTOR, "ins .string")]
    assert min(browser.execute_script(CONTRASTS)) >= 4.5
    set_screen(browser, 1200, 800)


def test_the_page_of_a_log_lists_its_commits(browser, tmp_path):
    repository = Repository(tmp_path / "repository")
    repository.commit(BEFORE, "Light the lamp")
    repository.commit(AFTER, "Move the <tasks>")
    bdiff("show", "--html", tmp_path / "page.html", input=repository.git("log", "-p") + "\n")
    browser.get((tmp_path / "page.html").as_uri())
    assert browser.title == "2 commits, {} to {}".format(*repository.git("log", "--format=%h", "--abbrev=8").split())
    links = browser.find_elements(By.CSS_SELECTOR, ".commits a")
    assert [link.text for link in links] == ["Move the <tasks>", "Light the lamp"]
    links[1].click()
    assert "Light the lamp" in browser.find_element(By.CSS_SELECTOR, ":target").text

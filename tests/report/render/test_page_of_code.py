"""The page of a change in a real browser: what is copied from it, and whether it can be read."""

import re
import textwrap

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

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


JOINED = "The lamp is lit at dusk and\nit burns until the morning comes.\nThe keeper sleeps by day.\n"
BODY = "".join(f"lamp_{k} = light({k})\n" for k in range(6))
EXACT = {
    "joined prose": ("a.md", JOINED + "x " * 70 + "\ny\n", JOINED + "x " * 70 + "y\n"),
    "joined last lines": ("a.md", "Start.\n" + "word " * 40 + "\nand more\n", "Begin.\n" + "word " * 40 + "and more\n"),
    "reindented code": ("a.py", f"x = 1\n{BODY}", f"x = 2\nif lit:\n{textwrap.indent(BODY, '    ')}"),
    "odd characters": ("a.py", "a = 'b c'\nz\u200b = 1\n", "a = 'b\xa0c'  \nz\u200b = 2\n"),
    "a move": ("a.py", BEFORE["lamp.py"] + BODY, BODY + BEFORE["lamp.py"].replace("first", "now")),
}
SELECT = """const cells = [...document.querySelectorAll(`.row > .${arguments[0]}`)];
document.querySelector(".lines").classList.toggle("of-old", arguments[0] === "old");
getSelection().setBaseAndExtent(cells[0], 0, cells.at(-1), cells.at(-1).childNodes.length);
const event = new ClipboardEvent("copy", { clipboardData: new DataTransfer(), bubbles: true });
document.body.dispatchEvent(event);
return event.clipboardData.getData("text/plain");"""


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("flags", [[], ["-y"]])
@pytest.mark.parametrize(("name", "old", "new"), EXACT.values(), ids=EXACT)
def test_copied_text_is_exactly_the_file_s(browser, visit, tmp_path, name, old, new, flags, ending):
    old, new = (text.replace("\n", ending) for text in (old, new))
    visit("show", write(tmp_path / "old", {name: old}), write(tmp_path / "new", {name: new}), *flags)
    assert [browser.execute_script(SELECT, side) + ending for side in ("old", "new")] == [old, new]


def test_copying_across_the_fold_of_a_patch_marks_the_gap(browser, visit, repo, tmp_path):
    repo.commit({"a.py": BODY * 3})
    repo.commit({"a.py": f"first\n{BODY * 3}last\n"})
    visit("show", write(tmp_path, {"a.patch": repo.git("show", "-U1") + "\n"}) / "a.patch")
    cells = browser.find_elements(By.CSS_SELECTOR, f"{CELLS}.new")
    assert copied(browser, cells[0], cells[-1]).splitlines() == [
        "first",
        "lamp_0 = light(0)",
        "⋯ lines 3 to 18 are not on this page",
        "lamp_5 = light(5)",
        "last",
    ]


def style_of(browser, selector, name):
    return [one.value_of_css_property(name) for one in browser.find_elements(By.CSS_SELECTOR, selector)]


@pytest.mark.parametrize("name", ["a.md", "a.py"])
def test_on_a_phone_an_old_line_that_only_gained_words_looks_old(browser, visit, tmp_path, name):
    set_screen(browser, 390, 800)
    old, new = ({name: f"Start\nThe lamp is lit{more} at dusk.\n"} for more in ("", " by the keeper"))
    visit("show", write(tmp_path / "old", old), write(tmp_path / "new", new), "-y")
    _, edited = style_of(browser, f"{CELLS}.old", "background-color")
    red, green, *_ = map(float, re.findall(r"[0-9.]+", edited))
    assert red > green
    set_screen(browser, 1200, 800)


def test_prose_runs_as_most_of_it_does_and_code_from_the_left(browser, visit, tmp_path):
    def files(word):
        return {"a.md": f"<ref>x</ref> שלום עולם גדול ויפה {word}\n", "b.py": f'"שלום עולם {word}".title()\n'}

    visit("show", write(tmp_path / "old", files("كتاب")), write(tmp_path / "new", files("قلم")), "--tabs=8")
    assert style_of(browser, CELLS, "direction") == ["rtl", "ltr", "ltr"]
    assert {*style_of(browser, f"{CELLS}, ins, del", "unicode-bidi")} == {"isolate"}
    assert style_of(browser, ".lines", "tab-size") == ["8", "8"]


@pytest.mark.parametrize("width", [1200, 390])
def test_a_range_is_reviewed_by_keys(browser, visit, tmp_path, width):
    def files(value):
        return {
            f"{name}.py": "".join(f"{name}_{k} = {value if k % 20 == 10 else 0}\n" for k in range(200))
            for name in "abc"
        }

    def press(*keys):
        ActionChains(browser).send_keys(*keys).perform()
        return Select(browser.find_element(By.TAG_NAME, "select")).first_selected_option.text

    def top_of(selector):
        return browser.execute_script(
            "return document.querySelector(arguments[0]).getBoundingClientRect().top", selector
        )

    set_screen(browser, width, 700)
    visit("show", write(tmp_path / "old", files(1)), write(tmp_path / "new", files(2)))
    assert [press("n"), press("n"), press("n"), press("N")] == ["a.py", "b.py", "c.py", "b.py"]
    assert (top_of("#bar"), round(top_of("#file2"))) == (0, 44)
    press("j", "j", "j", "k")
    assert browser.find_element(By.CSS_SELECTOR, ".current > div").text == "b_30 = 1"
    assert 0 < top_of(".current") < 700
    assert press("x") == "c.py"
    assert [one.is_displayed() for one in browser.find_elements(By.CSS_SELECTOR, ".lines")] == [True, False, True]
    assert browser.find_element(By.CSS_SELECTOR, "#bar span").text == "1 of 3 read"
    assert press("k") == "a.py"
    assert press("f", Keys.DOWN, Keys.ESCAPE) == "✓ b.py"
    assert press("x") == "b.py"
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    assert browser.get_log("browser") == []
    set_screen(browser, 1200, 800)

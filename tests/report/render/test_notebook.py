"""The sample notebook, run by a real kernel, and its pictures in a browser."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient
from selenium.webdriver.common.by import By

from bdiff.report import view_of
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.render.test_html import MARKUP

SAMPLES = Path(__file__).parents[3] / "samples"
STYLE = "return [...getComputedStyle(arguments[0])].map(name => getComputedStyle(arguments[0]).getPropertyValue(name))"


def open_outputs(browser, path, outputs):
    start = '<!doctype html><meta charset="utf-8"><p id="own" style="width:9em">A cell</p>'
    path.write_text(start + "".join(outputs), "utf-8")
    browser.get(path.as_uri())


def test_the_notebook_runs_and_its_pictures_keep_their_styles_to_themselves(browser, tmp_path):
    notebook = NotebookClient(nbformat.read(SAMPLES / "history.ipynb", 4)).execute(cwd=SAMPLES)
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    pictures = [data["text/html"] for data in outputs if data.get("text/plain", "").startswith("<")]
    styles = []
    for shown in [], pictures:
        open_outputs(browser, tmp_path / f"{len(shown)}.html", shown)
        styles.append(browser.execute_script(STYLE, browser.find_element(By.ID, "own")))
    assert styles[0] == styles[1]
    for frame, words in zip(browser.find_elements(By.TAG_NAME, "iframe"), ["1 move", "24 versions"], strict=True):
        browser.switch_to.frame(frame)
        assert words in browser.find_element(By.TAG_NAME, "body").text
        browser.switch_to.default_content()
    assert browser.get_log("browser") == []


def test_the_link_of_a_move_stays_in_its_picture(browser, tmp_path):
    view = view_of(f"{FOX}\n{RAIN}\n{TIDE}\n", f"{RAIN}\n{TIDE}\n{FOX}\n")
    open_outputs(browser, tmp_path / "cell.html", [view._repr_html_()])
    browser.switch_to.frame(0)
    browser.find_element(By.CSS_SELECTOR, "a[href^='#']").click()
    assert "move 1 from" in browser.find_element(By.CSS_SELECTOR, ":target").text
    browser.switch_to.default_content()


def test_text_in_a_picture_stays_text(browser, tmp_path):
    open_outputs(browser, tmp_path / "cell.html", [view_of("", f'"></iframe>{MARKUP}')._repr_html_()])
    assert [tag.tag_name for tag in browser.find_elements(By.CSS_SELECTOR, "body *")] == ["p", "iframe"]
    browser.switch_to.frame(0)
    assert MARKUP in browser.find_element(By.TAG_NAME, "main").text
    browser.switch_to.default_content()

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from bench.browser import open_log, set_screen
from bench.forms import json_lines, records
from bench.generated import Writer
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import bdiff, output_of
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.render.test_html import MARKUP
from tests.stream.repositories import commit, merge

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


def page_of(browser, tmp_path, *arguments, input=b""):
    output_of("log", *arguments, "--html", tmp_path / "log.html", input=input)
    open_log(browser, (tmp_path / "log.html").as_uri())


def page_of_versions(browser, tmp_path, versions):
    page_of(browser, tmp_path, "--from", "jsonl", input="".join(json_lines(records(versions))))


def is_in_sight(browser, selector, pane):
    """Once any scrolling has settled."""
    return browser.execute_async_script(
        """const [selector, pane, done] = arguments;
        setTimeout(() => {
          const box = document.querySelector(selector).getClientRects()[0];
          const seen = document.elementFromPoint(box.left + 2, box.top + box.height / 2);
          done(!!seen?.closest(selector) && !!seen.closest(pane));
        }, 300);""",
        selector,
        pane,
    )


def pick_sentence(browser, words):
    browser.execute_script(
        "[...document.querySelectorAll('.sentence')].findLast((one) => one.textContent.includes(arguments[0])).click()",
        words,
    )


def test_a_sentence_leads_to_the_commit_that_blame_names_and_is_lit_there(browser, repo, tmp_path):
    filler = "".join(f"visit_{k} = inspect(lamp, {k})\n" for k in range(400))
    written = commit(repo, "first", {"care.py": filler + TRIM, "lamp.py": LAMP})
    repo.git("checkout", "-q", "-b", "topic")
    on_branch = commit(repo, "brancher", {"lamp.py": LAMP + HORN + BELL})
    repo.git("checkout", "-q", "main")
    merge(repo, "topic")
    commit(repo, "mover", {"care.py": filler, "lamp.py": LAMP + HORN + BELL + TRIM.replace("first", "now")})
    set_screen(browser, 1400, 900)
    page_of(browser, tmp_path, "lamp.py")
    for words, author, name, lit in [
        ("clapper", "brancher", on_branch, "clapper.swing(strokes, pause=2)"),
        ("lamp out", "first", written, 'raise RuntimeError("put the lamp out first")'),
    ]:
        pick_sentence(browser, words)
        for _ in range(2):
            assert texts(browser, "#edit-title") == [f"Commit {name[:8]}"]
            assert texts(browser, "#about b") == [f"{name[:8]} · 2020-02-03 04:00 UTC · {author}"]
            assert ("".join(texts(browser, "mark")), is_in_sight(browser, "mark", "#edit")) == (lit, True)
            open_log(browser, browser.current_url)
    assert "written in care.py" in texts(browser, "#about")[0]
    browser.find_element(By.ID, "search").send_keys(on_branch, Keys.ENTER)
    assert texts(browser, ".entry b") == [f"{on_branch[:8]} "]
    assert browser.get_log("browser") == []


def test_of_equal_sentences_the_picked_one_is_lit(browser, tmp_path):
    page_of_versions(browser, tmp_path, ["", f"{FOX}\nSo it is.\n{RAIN}\nSo it is.\n{TIDE}\n"])
    pick_sentence(browser, "So it is")
    assert texts(browser, ".row:has(mark) > i:nth-child(2)") == ["4"]


def test_back_returns_to_a_sentence(opened):
    click(opened, ".sentence", 2)
    click(opened, ".sentence", 0)
    ActionChains(opened).send_keys("j").perform()
    for sentence in RAIN, FOX:
        opened.back()
        assert (texts(opened, "[aria-current]"), texts(opened, "mark")) == ([f"{sentence}\n"], [sentence])


def test_the_final_text_has_line_numbers(browser, tmp_path):
    page_of_versions(browser, tmp_path, ["", text := f"\n{FOX} {RAIN}\r\n\r\n \r\n" + f"{TIDE}\n" * 50 + "End"])
    numbered = browser.execute_script(
        """return [...document.querySelectorAll("#text p")].map(
          (line) => [line.dataset.line, line.textContent.replace("\\n", "")])"""
    )
    assert numbered == [[str(number), line] for number, line in enumerate(text.splitlines(), 1)]


def test_the_search_narrows_the_list_and_the_steps(opened):
    search = opened.find_element(By.ID, "search")
    search.send_keys("editor3")
    assert (texts(opened, ".entry b"), texts(opened, "#found")) == (["2 "], ["1 of 5 match."])
    click(opened, "#earlier")
    assert texts(opened, "#edit-title") == ["Version 2"]
    search.send_keys(" jk")
    assert (texts(opened, ".entry"), texts(opened, "#found"), texts(opened, "#edit-title")) == (
        [],
        ["No edit matches."],
        ["Version 2"],
    )


def test_an_author_s_text_is_scrolled_to_or_said_to_be_gone(browser, tmp_path):
    long = "".join(f"Entry {k} of the log.\n" for k in range(900))
    rows = [
        {"text": text, "user": user}
        for text, user in [(long, "A"), (long + FOX, "B"), (long + TIDE, "C"), (f"{RAIN}\n{long}{TIDE}", "A")]
    ]
    set_screen(browser, 390, 800)
    page_of(browser, tmp_path, "--from", "jsonl", input="".join(json_lines(rows)))
    browser.find_element(By.XPATH, "//button[bdi='C']").click()
    assert is_in_sight(browser, ".on", "#text")
    browser.find_element(By.XPATH, "//button[bdi='B']").click()
    assert texts(browser, "#text-pane small") == ["None of the text by B survives."]
    assert is_in_sight(browser, ".warning", "#text-pane")


def test_one_blanking_shows_among_thousands_of_versions_which_several_processes_draw(browser, tmp_path, monkeypatch):
    versions = [f"{FOX} {RAIN} {k}" * (k != 1001) for k in range(2400)]
    set_screen(browser, 390, 800)
    page_of(browser, tmp_path, "--from", "jsonl", input=(history := "".join(json_lines(versions))))
    empty = browser.execute_script(
        """const canvas = document.querySelector("canvas");
        const row = canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 1).data;
        return [...Array(canvas.width).keys()].filter((x) => !row[4 * x + 3]).map((x) => x / canvas.width);"""
    )
    assert empty == [pytest.approx(1001 / 2400, abs=0.005)]
    canvas = browser.find_element(By.TAG_NAME, "canvas")
    beside_tick = round(canvas.size["width"] * (1001 / 2400 - 0.5)) + 5, canvas.size["height"] // 2 - 4
    ActionChains(browser).move_to_element_with_offset(canvas, *beside_tick).click().perform()
    assert texts(browser, "#edit-title") == ["Version 1001"]
    monkeypatch.setattr("bdiff.cli.show.drawn_edits.cores", lambda: 1)
    assert output_of("log", "--from", "jsonl", "--html", "-", input=history) == (tmp_path / "log.html").read_text()


def test_a_page_that_just_fits_is_whole_and_a_smaller_one_is_full():
    history = "".join(json_lines(Writer(seed).prose(200) * 20 for seed in range(60)))
    words = "log", "--from", "jsonl", "--html", "-"
    whole = output_of(*words, input=history).encode()
    assert bdiff(*words, "--max-page-size", len(whole), input=history).stdout.encode() == whole
    smaller = bdiff(*words, "--max-page-size", limit := len(whole) - 3000, input=history)
    assert "not the text of" in smaller.stderr
    assert limit - 900 < len(smaller.stdout.encode()) <= limit


@pytest.mark.parametrize("seed", range(4))
def test_an_edit_of_a_long_text_has_the_marks_of_show(browser, tmp_path, seed):
    lines = [f"{Writer(40 * seed + k).prose(150).strip()}\n".replace("\n\n", " ") for k in range(40)]
    edited = [*lines[:20], *[[lines[2]], [], [lines[20][:60] + lines[20][80:]], lines[21:19:-1]][seed], *lines[22:]]
    history = "".join(json_lines(["".join(lines), "".join(edited)]))
    marks = "del, ins, .label, .row:has(del, ins) > i"
    output_of("show", "--from", "jsonl", "--html", tmp_path / "show.html", input=history)
    browser.get((tmp_path / "show.html").as_uri())
    shown = texts(browser, marks)
    page_of(browser, tmp_path, "--from", "jsonl", input=history)
    assert texts(browser, f"#change :is({marks})") == shown != []


def test_the_list_of_a_file_in_git_is_newest_first(browser, tmp_path, repo):
    for text in LAMP, LAMP + HORN, LAMP + HORN + BELL:
        repo.commit({"lamp.py": text})
    set_screen(browser, 1400, 900)
    page_of(browser, tmp_path, "lamp.py")
    assert texts(browser, ".entry b") == ["2 ", "1 ", "0 "]
    for key, version in ("j", 1), (Keys.ARROW_LEFT, 0), ("k", 1):
        ActionChains(browser).send_keys(key).perform()
        assert texts(browser, ".entry[aria-selected=true] b") == [f"{version} "]
    page_of(browser, tmp_path, "lamp.py", "--reverse")
    assert texts(browser, ".entry b") == ["0 ", "1 ", "2 "]


def test_the_steps_keep_to_a_lit_author_and_to_the_matches(browser, tmp_path):
    rows = [{"text": f"{FOX} {k}", "user": "AB"[k % 2], "comment": "wick" * (k in (1, 4))} for k in range(7)]
    page_of(browser, tmp_path, "--from", "jsonl", input="".join(json_lines(rows)))
    browser.find_element(By.XPATH, "//button[bdi='B']").click()
    ActionChains(browser).send_keys(Keys.LEFT, Keys.LEFT).perform()
    assert texts(browser, "#edit-title") == ["Version 3"]
    ActionChains(browser).send_keys(Keys.ESCAPE).perform()
    browser.find_element(By.ID, "search").send_keys("wick", Keys.ENTER, Keys.RIGHT)
    assert texts(browser, "#edit-title") == ["Version 4"]

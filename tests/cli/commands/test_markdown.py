import pytest

from bdiff import read_folders
from bdiff.report import as_markdown, view_of_change
from bench.markdown import OWN_ELEMENTS, quoted_lines, rendered, text_outside_code
from tests.cli.commands.changes import AFTER, BEFORE, LAMP, TRIM, random_change, write
from tests.cli.running import objects_of, output_of

HOSTILE = [
    "```",
    "~~~",
    "a | b \\| c \\",
    "@keeper #12 :tada:",
    "<img src=x>",
    "</details><h1>",
    "**x** `y`",
    "a@b.org www.b.org",
]


def markdown_of(tmp_path, old, new, *flags):
    return output_of(
        "show", write(tmp_path / "old", old), write(tmp_path / "new", new), "--format=markdown", *flags, input=""
    )


def test_a_move_has_a_row_and_only_its_edit_is_quoted(tmp_path):
    page = rendered(markdown := markdown_of(tmp_path, BEFORE, AFTER))
    assert [cell.text_content() for cell in page.xpath("//td")] == [
        "1",
        "lamp.py:9",
        "care/tasks.py:1",
        "7 lines, edited",
    ]
    assert quoted_lines(page) == [
        "@@ line 3, in move 1 from lamp.py:9 @@",
        '-        raise RuntimeError("put the lamp out first")',
        '+        raise RuntimeError("put the lamp out now")',
        "",
    ]
    assert [one.text_content() for one in page.xpath("//details/summary/code")] == ["care/tasks.py"]
    assert as_markdown(view_of_change(read_folders(tmp_path / "old", tmp_path / "new"))) == markdown


def test_edits_in_place_have_context(tmp_path):
    new = (
        (LAMP + TRIM)
        .replace("PARAFFIN", "COLZA")
        .replace("    lamp.ignite()\n", "")
        .replace("return lamp.wick", "return 1")
    )
    assert quoted_lines(rendered(markdown_of(tmp_path, {"a.py": LAMP + TRIM}, {"a.py": new}, "-U1"))) == [
        "@@ line 4 @@",
        " def light(lamp):",
        "-    lamp.fill(oil.PARAFFIN)",
        "-    lamp.ignite()",
        "+    lamp.fill(oil.COLZA)",
        " ",
        "@@ line 11 @@",
        "     lamp.wick.length -= length",
        "-    return lamp.wick",
        "+    return 1",
        " ",
        "",
    ]


@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_makes_no_element_and_no_mention(repo, text):
    name = f"x{text.replace('/', '')}.py"
    repo.commit({name: LAMP + TRIM, "b.py": "x\n"})
    repo.commit({name: LAMP + f"{text}\n", "b.py": f"x\n{TRIM}\n{text}\n"}, f"{text}\n\n{text}\n{text}")
    page = rendered(output_of("show", "HEAD", "--format=markdown", input=""))
    assert {element.tag for element in page.iter()} <= OWN_ELEMENTS
    assert not set("@#<`|*~") & set(text_outside_code(page))
    assert [cell.text_content() for cell in page.xpath("//td")][1:3] == [f"{name}:9", "b.py:2"]
    assert quoted_lines(page).count(f"+{text}") == 2
    assert page.xpath("//pre[@lang='text']")[0].text_content().count(text) == 3


@pytest.mark.parametrize("seed", range(25))
def test_the_fences_hold_every_line_with_an_edited_letter(tmp_path, seed):
    old, new = ({name: text.replace("\r", "") for name, text in files.items()} for files in random_change(seed))
    quoted = {
        "".join(filter(str.isalnum, line)) + line[:1]
        for line in quoted_lines(rendered(markdown_of(tmp_path, old, new)))
    }
    for view in objects_of("show", tmp_path / "old", tmp_path / "new"):
        for span in (span for span in view["spans"] if span["kind"] in ("inserted", "deleted")):
            is_new = span["kind"] == "inserted"
            text, side = (new[view["new"]], "final") if is_new else (old[span.get("source", view["old"])], "past")
            parts = text[span[f"{side}_start"] : span[f"{side}_end"]].split("\n")
            for part, line in zip(parts, text.split("\n")[span[f"{side}_line"] - 1 :], strict=False):
                if part.strip() and line.isprintable():
                    assert "".join(filter(str.isalnum, line)) + "-+"[is_new] in quoted


@pytest.mark.parametrize(("files", "lines"), [(3, 9000), (60, 200), (2000, 2)])
def test_it_fits_a_comment_and_says_what_it_left_out(tmp_path, files, lines):
    new = {f"part_{k}.py": "".join(f"lamp_{k}_{n} = '🪔'\n" for n in range(lines)) for k in range(files)}
    page = rendered(markdown := markdown_of(tmp_path, {"a.py": "a = 1\n"}, new | {"a.py": "a = 2\n"}))
    assert 55_000 < len(markdown.encode("utf-16-le")) // 2 <= 65_536
    assert "+a = 2" in quoted_lines(page)
    assert (page[-1].tag, "this leaves out" in page[-1].text) == ("p", True)

"""Lines and columns that changed places."""

import random
import re

import pytest

from bdiff.report import view_of
from tests.report.compare.test_view import assert_sound, edits


@pytest.mark.parametrize("seed", range(40))
def test_short_lines_in_another_order_stay_whole(seed):
    pick = random.Random(seed)
    cases = [f"case {k}:\n  f{k}();\n  break;\n" for k in range(pick.randint(2, 5))]
    past = "switch (x) {\n" + "".join(cases) + "}\n"
    cases.insert(pick.randrange(len(cases)), cases.pop())
    indent = pick.choice(["", "\t"])
    final = "switch (x) {\n" + "".join(indent + line for case in cases for line in case.splitlines(True)) + "}\n"
    assert_sound(view := view_of(past, final))
    for text in [text for _, text in edits(view)] + [final[move.final_start : move.final_end] for move in view.moves]:
        assert re.fullmatch(r"(\s*case (\d):\s+f\2\(\);\s+break;)*\s*", text)


@pytest.mark.parametrize("seed", range(40))
def test_the_same_column_is_marked_in_every_row(seed):
    pick, separator = random.Random(seed), ",;\t"[seed % 3]
    rows = [
        [f"{letter}{pick.randrange(10 ** pick.randint(1, 9))}" for letter in "abcd"]
        for _ in range(pick.choice([3, 90]))
    ]
    rows[1][3] = f'"d1{separator} d2"'
    order = [0, 1, 2, 3]
    order.insert(pick.randrange(3), order.pop())
    past, final = ("\n".join(separator.join(row[k] for k in own) for row in rows) for own in (range(4), order))
    assert_sound(view := view_of(past, final + "\n" * (seed % 2)))
    assert {letter for _, text in edits(view) for letter in text if letter.isalpha()} == {"d"}


def test_a_move_gets_all_of_a_line_that_starts_like_the_one_in_its_place():
    def case(name, body):
        return f"it('should {name}', function (done) {{\n" + "".join(f"  {body}({body}_{k}, {k})\n" for k in range(5))

    lamp, horn, bell = case("light the lamp", "trim"), case("sound the horn", "blow"), case("ring a bell", "pull")
    dropped = "it('should go', x)\n" + "".join(f"  {k} + {k};\n" for k in range(40))
    staying = "".join(f"const stair_{k} = climb({k});\n" for k in range(60))
    view = view_of(horn + bell + staying + lamp + dropped, lamp + horn + staying + bell)
    assert not "".join(view.final[s.final_start : s.final_end] for s in view.spans if s.kind == "inserted").strip()


@pytest.mark.parametrize(
    ("opening", "closing"), [("it '{}' do", "end"), ("if {}; then", "fi"), ("<li id={}>", "</li>")]
)
def test_a_block_is_added_with_its_own_closing_line(opening, closing):
    first, second = (f"  {opening.format(name)}\n    light {name}\n  {closing}\n" for name in ("lamp", "beacon"))
    view = view_of(f"{first}{closing}\n", f"{first}\n{second}{closing}\n")
    assert [view.final[s.final_start : s.final_end] for s in view.spans if s.kind == "inserted"] == [f"\n{second}"]

"""The log as one web page to explore. `log.js` fills in the parts that are laid out here."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...origins.log.flow import FlowColumn
from ..layout.captions import Heading, counted, log_summary
from .log_data import CreditedText
from .packing import ASSETS, DrawnEdits, data_element, page_data
from .page import page

_ASSETS = [*ASSETS, "log.css", "log.js"]
_NOTE_SIZE = 200

_BODY = """\
<noscript><p>This page needs JavaScript.</p></noscript>
<figure id="flow">
<canvas tabindex="0" role="slider" aria-label="History flow: versions across, their text downwards"></canvas>
<div id="marker"></div>
<figcaption><span></span><span></span><span></span></figcaption>
</figure>
<div id="authors" role="group" aria-label="Authors"></div>
<div id="panes">
<div id="edits-pane"><h2>Edits <input id="search" type="search" placeholder="Author, comment, id or date"
aria-label="Search the edits"></h2>
<div id="edits" role="listbox" tabindex="0" aria-label="Edits"><div></div></div><p id="found" role="status"></p></div>
<div id="edit-pane">
<h2><span id="edit-title"></span><span class="steps">
<button id="earlier" type="button" title="The edit before (←)" aria-label="The edit before">←</button>
<button id="later" type="button" title="The edit after (→)" aria-label="The edit after">→</button></span></h2>
<div id="edit" aria-live="polite"><div id="about"></div><div id="change"></div></div>
</div>
<div id="text-pane"><h2>Final text <small role="status"></small></h2><div id="text"></div></div>
</div>
"""


def log_page(
    text: CreditedText, flow: Sequence[FlowColumn], drawn: DrawnEdits, title: str, max_size: int
) -> tuple[Iterator[str], list[str]]:
    """With what it says of anything that it has no room for."""
    heading, count = Heading(title, [log_summary(text.log)]), len(text.edits)
    frame = sum(len(part.encode()) for part in page(heading, [], [_BODY, data_element(b"")], _ASSETS))
    by_worth = sorted(range(count), key=lambda number: (*text.rank_of(number), drawn.stored[number].size, -number))
    room = (max_size - frame) // 4 * 3, _NOTE_SIZE * 3 // 4
    data = page_data(partial(text.overview, flow), len(text.log.final), drawn, by_worth, *room)
    lacking = []
    if data.edits_left_out:
        lacking.append(f"the text of {data.edits_left_out:,} of its {counted(count, 'edit')}")
    if data.characters_left_out:
        lacking.append(f"the last {counted(data.characters_left_out, 'character')} of the final text")
    note = f"To stay near {max_size:,} bytes, this page has every row, but not {' or '.join(lacking)}."
    notes = [note] * bool(lacking)
    return page(heading, notes, [_BODY, data_element(data.packed)], _ASSETS), notes

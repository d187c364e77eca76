"""The log as one web page to explore. `log.js` fills in the parts that are laid out here."""

import base64
from collections.abc import Iterator, Sequence

from ...origins.flow import FlowColumn
from ...origins.log import EditLog
from ..captions import Heading, counted, log_summary
from .log_data import EditViews, page_data
from .page import page

_ASSETS = ["log"]
_NOTES_SIZE = 512

_BODY = """\
<noscript><p>This page needs JavaScript.</p></noscript>
<figure id="flow">
<canvas tabindex="0" role="slider" aria-label="History flow: versions across, their text downwards"></canvas>
<div id="marker"></div>
<figcaption><span></span><span></span><span></span></figcaption>
</figure>
<div id="authors" role="group" aria-label="Authors"></div>
<div id="panes">
<div id="edits-pane"><h2>Edits</h2>
<div id="edits" role="listbox" tabindex="0" aria-label="Edits"><div></div></div></div>
<div id="edit-pane">
<h2><span id="edit-title"></span><span class="steps">
<button id="earlier" type="button" title="The edit before (←)" aria-label="The edit before">←</button>
<button id="later" type="button" title="The edit after (→)" aria-label="The edit after">→</button></span></h2>
<div id="edit" aria-live="polite"><div id="about"></div><div id="change"></div></div>
</div>
<div id="text-pane"><h2>Final text <small>Pick a sentence to see its edit.</small></h2><div id="text"></div></div>
</div>
"""


def log_page(
    log: EditLog,
    flow: Sequence[FlowColumn],
    views: EditViews,
    title: str,
    max_size: int,
) -> tuple[Iterator[str], list[str]]:
    """With what it says of anything that it has no room for."""
    heading = Heading(title, [log_summary(log)])
    frame = sum(len(part.encode()) for part in page(heading, [], [_BODY], _ASSETS)) + _NOTES_SIZE
    data = page_data(log, flow, views, (max_size - frame) * 3 // 4)
    lacking = [f"the text of {data.edits_left_out:,} of its {counted(len(log.rows), 'edit')}"] * bool(
        data.edits_left_out
    )
    lacking += [f"the last {counted(data.characters_left_out, 'character')} of the final text"] * bool(
        data.characters_left_out
    )
    notes = [f"To stay near {max_size:,} bytes, this page has every row, but not {' or '.join(lacking)}."] * bool(
        lacking
    )
    script = f'<script type="application/octet-stream" id="data">{base64.b64encode(data.packed).decode()}</script>\n'
    return page(heading, notes, [_BODY, script], _ASSETS), notes

"""Write a history as a MediaWiki export, for the benchmark and the tests."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

HEAD = (
    '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">\n'
    "<siteinfo><sitename>Generated</sitename></siteinfo>\n"
)
TAIL = "</mediawiki>\n"


def revision_xml(number: int, text: str) -> str:
    """Revision `number`, made that many hours into 2010."""
    time = datetime(2010, 1, 1) + timedelta(hours=number)
    escaped = escape(text, {"\r": "&#13;", '"': "&quot;"})
    return (
        f"<revision><id>{number}</id><timestamp>{time.isoformat()}Z</timestamp>"
        f"<contributor><username>Editor{number % 5}</username><id>{number % 5 + 1}</id></contributor>"
        f'<comment>edit {number}</comment><text xml:space="preserve">{escaped}</text></revision>\n'
    )


def page_xml(title: str, revisions: Iterable[str], page_id: int = 1, namespace: int = 0) -> Iterator[str]:
    yield f"<page><title>{escape(title)}</title><ns>{namespace}</ns><id>{page_id}</id>\n"
    yield from revisions
    yield "</page>\n"


def export_xml(versions: Iterable[str]) -> Iterator[str]:
    yield HEAD
    yield from page_xml("Page", (revision_xml(number, text) for number, text in enumerate(versions, 1)))
    yield TAIL

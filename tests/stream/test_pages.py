import pytest

from bdiff import HistoryError
from bdiff.stream.io.inputs import Input
from bdiff.stream.mediawiki.export import Page, parse_export
from bdiff.stream.mediawiki.pages import SplitExport, parse_page
from bdiff.stream.options import Options
from bench.export import HEAD, TAIL, page_xml, revision_xml

OPTIONS = Options(None, False, 1 << 20)
TRICKY = (
    "<revision><id>9</id><!-- <page> --><text><![CDATA[</page><page>\n</mediawiki>]]></text><?x <page> ?></revision>"
)
PAGES = [
    page_xml("One", [revision_xml(1, "a\nb <page>"), TRICKY], 1),
    page_xml("Two", [revision_xml(2, "filler\n" * 12_000)], 2),
    page_xml("Two", [revision_xml(3, "its second part")], 2),
    page_xml("Two", [revision_xml(4, "another page of that title")], 3),
    *(page_xml(f"Tiny {number}", [revision_xml(number, "x")], number) for number in range(5, 40)),
]
EXPORT = HEAD + "".join(fragment for page in PAGES for fragment in page) + TAIL


def cut(text, step=1 << 20):
    data = text.encode()
    export = SplitExport(Input("x", (data[at : at + step] for at in range(0, len(data), step))), OPTIONS)
    return [list(parse_page(export.header, page, OPTIONS)) for page in export.pages()]


@pytest.mark.parametrize("step", [1, 7, 4097, 1 << 20])
@pytest.mark.parametrize("prefix", ["", "mw:"])
def test_the_pages_parse_as_they_do_in_the_whole(step, prefix):
    text = EXPORT.replace("<mediawiki xmlns", "<?xml version='1.0'?>\n<mediawiki\n\txmlns" + ":mw" * bool(prefix))
    for tag in ("mediawiki", "page", "revision", "title"):
        text = text.replace(f"<{tag}", f"<{prefix}{tag}").replace(f"</{tag}", f"</{prefix}{tag}")
    pages = cut(text, step)
    assert [event for page in pages for event in page] == list(parse_export(Input("x", [text.encode()]), 1 << 20))
    assert [sum(isinstance(event, Page) for event in page) for page in pages] == [1, 2] + [1] * 36


@pytest.mark.parametrize("text", ["<mediawiki/>", HEAD + TAIL])
def test_an_export_of_no_pages(text):
    assert cut(text) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EXPORT.removesuffix(TAIL), "truncated"),
        (EXPORT + "<page/>", f"line {EXPORT.count(chr(10)) + 1}: broken XML"),
        ("<!DOCTYPE mediawiki []>" + EXPORT, "DTD"),
        (EXPORT.replace("Tiny 9", "<?"), r"the page at line \d+ has markup that no \?> closes"),
        ("<html>", "not a MediaWiki export"),
    ],
    ids=["cut", "extra", "dtd", "stray", "other"],
)
def test_faults_of_the_whole(text, cause):
    with pytest.raises(HistoryError, match=cause):
        cut(text)

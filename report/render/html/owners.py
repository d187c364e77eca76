"""Who owns the files of some folders, as a web page."""

from collections.abc import Iterable, Iterator

from ..layout.blame_layout import AGES
from ..layout.captions import Heading, counted
from ..layout.owners import OwnedPath, Owners, main_owners
from .page import escaped, page

_COLOURED_AUTHORS, _NAMED_OWNERS = 8, 2


def _bar(parts: Iterable[tuple[str, str, int]], total: int) -> str:
    """Each part is a class, a name and a size. It is a picture, since the page's policy allows no inline style."""
    shapes, start = [], 0
    for kind, name, size in parts:
        if size:
            title = f"<title>{escaped(name)}: {size / total:.1%}</title>" if name else ""
            shapes.append(f'<rect class="{kind}" x="{start}" width="{size}" height="1">{title}</rect>')
            start += size
    return f'<svg viewBox="0 0 {total or 1} 1" preserveAspectRatio="none" aria-hidden="true">{"".join(shapes)}</svg>'


def _year_name(year: int | None) -> str:
    return "no date" if year is None else str(year)


class _Writer:
    def __init__(self, root: OwnedPath) -> None:
        self._authors = {author: f"o{k}" for k, (author, _) in enumerate(root.ranked[:_COLOURED_AUTHORS])}
        years = sorted(root.years, key=lambda year: (year is None, year))
        self.years = {year: f"a{round(k * (AGES - 1) / max(len(years) - 1, 1))}" for k, year in enumerate(years)}

    def _median_year(self, owned: OwnedPath) -> str:
        left = owned.size / 2
        for year in self.years:
            if (left := left - owned.years[year]) < 0:
                return _year_name(year)
        return ""

    def table(self, rows: Iterable[tuple[str, str, int]], total: int, largest: int) -> Iterator[str]:
        yield "<table>\n"
        for kind, name, size in rows:
            figures = f'<td class="figure">{size:,}</td><td class="figure">{size / total:.1%}</td>'
            bar = _bar([(kind, "", size)], largest)
            yield f"<tr><td><bdi>{escaped(name)}</bdi></td>{figures}<td>{bar}</td></tr>\n"
        yield "</table>\n"

    def authors(self, owned: OwnedPath, part: slice = slice(None)) -> Iterator[str]:
        rows = [(self._authors.get(author, "others"), author, size) for author, size in owned.ranked[part]]
        return self.table(rows, owned.size, max(owned.authors.values(), default=0))

    def tree(self, owned: OwnedPath) -> Iterator[str]:
        """A folder opens to its rows, and a file to its authors."""
        for row in owned.rows:
            shares = [(kind, author, row.authors[author]) for author, kind in self._authors.items()]
            shares.append(("others", "others", row.size - sum(size for *_, size in shares)))
            ages = ((kind, _year_name(year), row.years[year]) for year, kind in self.years.items())
            names = ", ".join(f"<bdi>{escaped(name)}</bdi>" for name in main_owners(row, _NAMED_OWNERS))
            yield (
                f'<details class="{"folder" if row.children else "file"}"><summary>'
                f'<bdi class="name">{escaped(row.label)}</bdi><span class="size">{row.size:,}</span>'
                f'<span class="shares">{_bar(shares, row.size)}<small>{names}</small></span>'
                f'<span class="ages">{_bar(ages, row.size)}<small>{self._median_year(row)}</small></span></summary>\n'
            )
            yield from self.tree(row) if row.children else self.authors(row)
            yield "</details>\n"


def _body(owners: Owners) -> Iterator[str]:
    root, writer = owners.root, _Writer(owners.root)
    yield '<div class="totals"><div><h2>Owners</h2>\n'
    yield from writer.authors(root, slice(_COLOURED_AUTHORS))
    if (others := len(root.authors) - _COLOURED_AUTHORS) > 0:
        yield f"<details><summary>{counted(others, 'more author')}</summary>\n"
        yield from writer.authors(root, slice(_COLOURED_AUTHORS, None))
        yield "</details>\n"
    yield '</div><div class="years"><h2>Age of the code</h2>\n'
    years = [(kind, _year_name(year), root.years[year]) for year, kind in reversed(writer.years.items())]
    yield from writer.table(years, root.size, max(root.years.values(), default=0))
    heads = f'<span class="name">Name</span><span class="size">{owners.unit.capitalize()}s</span>'
    heads += '<span class="shares">Owners</span><span class="ages">Age, with the median year</span>'
    yield f'</div></div>\n<h2>Files</h2>\n<div class="tree"><div class="heads">{heads}</div>\n'
    yield from writer.tree(root)
    yield "</div>\n"


def owners_page(owners: Owners, title: str) -> Iterator[str]:
    notes = [f"{note}." for note in (owners.summary(), owners.left_out_note()) if note]
    return page(Heading(title), notes, _body(owners), ["ages.css", "owners.css"])

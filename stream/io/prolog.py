"""Recognise a MediaWiki export by what comes before its first element, without loading an XML parser."""

import re
from typing import NamedTuple

from ..errors import HistoryError

_PROLOG = r"""(?xs) (?: \s++ | <\?.*?\?> | <!--.*?--> )*+
        (?: (?P<dtd> <!DOCTYPE \s++ mediawiki\b ) | (?P<other_dtd> <!DOCTYPE )
          | (?P<root> <(?:\w+:)? mediawiki (?=[\s/>]) (?: [^>"']++ | "[^"]*+" | '[^']*+' )*+ >? ) )"""
_ROOT = r"<(?:\w+:)?mediawiki[\s/>]"
_DECLARED_ENCODING = r"""<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']"""


class Prolog(NamedTuple):
    has_dtd: bool
    encoding: str | None
    root_tag: str  # empty after a DTD


def export_prolog(head: str) -> Prolog | None:
    """None unless `head` is the start of an export."""
    # The patterns are compiled only for what may be XML.
    prolog = re.match(_PROLOG, head) if head.lstrip().startswith("<") else None
    if prolog is None or (prolog["other_dtd"] and not re.search(_ROOT, head)):
        return None
    declared = re.match(_DECLARED_ENCODING, head)
    return Prolog(bool(prolog["dtd"] or prolog["other_dtd"]), declared[1] if declared else None, prolog["root"] or "")


def checked_prolog(head: str, name: str, encoding: str | None) -> Prolog:
    if (prolog := export_prolog(head)) is None:
        advice = (
            f" when read as {encoding}" if encoding else "; if it is in UTF-16, add --encoding" if "\0" in head else ""
        )
        raise HistoryError(f"{name} is not a MediaWiki export: it does not start with <mediawiki>{advice}")
    if prolog.has_dtd:
        raise HistoryError(f"{name} has a DTD (<!DOCTYPE>), which no export has; its entities are refused")
    return prolog

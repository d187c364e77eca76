"""Colours for terminals.

A terminal's background is not known. So text takes either the theme's own red and green, a tone of middle
brightness, or both a colour and a background of its own. Numbers are those of the 256-colour palette.
"""

BOLD, ITALIC, STRUCK = "1", "3", "9"
RED, GREEN = "31", "32"
GREY_TONE = 244
MOVE_TONES = (32, 133, 166, 30, 98, 100)  # of moved and copied text: each move takes the next
AGE_TONES = (GREY_TONE, 67, 32, 30, 64, 100, 166, 197)  # from the oldest to the newest
AUTHOR_TONES = (32, 166, 35, 197, 98, 37, 136, 170)  # from the one with most text
_WHITE = 231


def tone(front: int, back: int | None = None) -> str:
    return f"38;5;{front}" + ("" if back is None else f";48;5;{back}")


GREY, HEADING, FOLD = tone(GREY_TONE), tone(32), tone(67)
COST, MOVED, RESTORED, REVERT, BLANKING = map(tone, (32, 32, 30, 166, 197))  # in the history report and the log


def move_tone(number: int) -> int:
    return MOVE_TONES[(number - 1) % len(MOVE_TONES)]


def badge(back: int) -> str:
    return f"{BOLD};{tone(_WHITE, back)}"

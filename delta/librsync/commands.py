"""The commands of a delta. Each is a byte, and then its numbers, big-endian, in the widths that the byte implies."""

END = 0
LONGEST_SHORT_LITERAL = 0x40  # up to this, the command is the length
LITERAL = 0x41  # plus the width of the length: 0 to 3, for 1, 2, 4 or 8 bytes
COPY = 0x45  # plus 4 times the width of the start, plus that of the length
WIDTHS = 4

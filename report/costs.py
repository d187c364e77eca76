"""The costs with which a change reads well."""

# B is what a move costs the reader, in letters: its two labels and the look at its other end. With a lower B, lines of
# a common pattern seem to move, and a higher one finds fewer short moves. S is that of the script that finds
# candidates. With a lower S it matches the scattered letters of unrelated text.
READABLE_B, READABLE_S = 20, 4

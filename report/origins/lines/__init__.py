"""Which edits changed some lines. Unlike origins, these are traced backwards, and only as far as the lines need."""

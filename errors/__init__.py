"""The base class of every error that is caused by what bdiff was given."""


class BadInputError(ValueError):
    """A file, a flag or an argument cannot be used. The message is one line that names the cause."""

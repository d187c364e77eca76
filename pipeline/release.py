"""The number of this release, which is `bdiff.__version__`."""

RELEASE = "0.2.0"

"""Errors whose message is meant for the user."""


class LqiError(Exception):
    """Bad input or a refused action. The message names the cause and the remedy."""


class UnusedFileError(LqiError):
    """A file is sound but holds nothing to load. A refresh names it and goes on."""

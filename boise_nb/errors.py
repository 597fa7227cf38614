"""The exceptions and warnings that boise_nb raises."""


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the remedy."""


class DownloadError(InputError):
    """A public data set could not be fetched. The message says where to put a copy."""


class Stopped(Exception):
    """Long work was stopped through its ``stop`` event before it had a result."""


class BoiseWarning(UserWarning):
    """A result was returned, but something about it deserves a look."""


class NoveltyWarning(BoiseWarning):
    """The new target resembles no known one, so its ranking is weak."""

"""The exceptions that the package raises."""


class ClusterError(Exception):
    """A search could not be finished. The message is meant for the user."""


class UsageError(ClusterError):
    """The options are wrong, or cannot go together."""

"""The one exception that the package raises."""


class ClusterError(Exception):
    """A search could not be finished. The message is meant for the user."""

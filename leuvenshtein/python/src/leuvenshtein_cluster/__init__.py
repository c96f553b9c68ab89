"""Run Leuvenshtein's encrypted search in shards on a Dask cluster."""

from ._driver import Progress, run
from ._errors import ClusterError
from ._search import Search

__all__ = ["ClusterError", "Progress", "Search", "run"]

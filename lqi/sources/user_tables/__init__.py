"""The general reader for anyone's own tables.

It is the only code that infers. A sheet has `life_tables` and populations, or figures of the
`economy`. `stubs` reads the labels of its rows, and `places` and `regions` their geography.
"""

from lqi.sources.tabular.options import ReadOptions
from lqi.sources.user_tables.reader import read

__all__ = ["ReadOptions", "read"]

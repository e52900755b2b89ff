"""An autograded course kit on integer factoring."""

import sys

from .renamed import OldNames

__version__ = "1.2.0"

# First, because an upgraded checkout can keep the empty folder of a package that has moved.
sys.meta_path.insert(0, OldNames())

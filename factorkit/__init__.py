"""An autograded course kit on integer factoring."""

__version__ = "1.0.0"

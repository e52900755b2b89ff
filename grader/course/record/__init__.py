"""The stored record of the class, its migration, and the cache beside it."""

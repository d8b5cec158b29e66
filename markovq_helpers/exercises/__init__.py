"""The exercise checker, and one file of keys per chapter."""

"""Problems with fresh numbers: the machinery, and one file of kinds per core chapter."""

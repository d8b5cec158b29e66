"""The `markovq` command."""

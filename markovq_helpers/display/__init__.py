"""Style, graphs, sample paths and explorers. Nothing here imports a model class."""

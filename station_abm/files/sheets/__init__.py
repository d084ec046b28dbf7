"""The formats in which tables are saved, each read into the same grid of texts."""

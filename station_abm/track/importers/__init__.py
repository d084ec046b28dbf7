"""Readers of other programs' files. Each makes a `Survey`, which `survey.wire` turns into a layout."""

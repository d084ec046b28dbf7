"""All that is read from a station's trace: its figures, its tables and its audit."""

"""The one record of a run, and all that follows from it: places, figures and the audit."""

"""The yard's agents, and the interlocking that keeps them apart."""

"""Studies of a line: its bottleneck, its capacity, its mix of trains, and the windows that cost least."""

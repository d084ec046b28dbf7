"""The state of a yard, the rules that change it, and plans. Nothing here knows the clock."""

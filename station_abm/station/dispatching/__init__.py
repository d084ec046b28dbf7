"""The dispatcher: what work is due, who could do it, and on which tracks."""

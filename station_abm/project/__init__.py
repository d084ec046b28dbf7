"""A user's saved work: projects, their history on the disk, and their archives."""

"""A sheet for each question about the norms. The app and `station-abm norm` show the same ones."""

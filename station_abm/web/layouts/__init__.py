"""The Layouts page: import a station, change it, and take it to the other pages."""

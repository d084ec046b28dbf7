"""The Solara app. It holds no railway logic."""

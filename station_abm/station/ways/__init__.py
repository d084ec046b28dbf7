"""Where locomotives and trains can go, wherever the wagons stand."""

"""A shift at a route panel: the trainee sets each route from signal to track, while the clock runs.

The `PanelPlan` is what the exercise's keys say. A `PanelStation` runs it with the orders that it is given,
by the trainee or by the `PanelDispatcher` that plays par.
"""

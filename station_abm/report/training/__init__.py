"""An exercise as a trainee and an instructor see it: the board, the debrief and the class table."""

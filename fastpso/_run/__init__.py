"""One run: its set-up, objective, constraints, stepping, saving and progress."""

"""The papers' experiments, one to a module. Each has `main(runner)` and its number of `SEEDS`."""

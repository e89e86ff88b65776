"""Threads, processes and borrowed pools. Nothing here knows an optimizer or a study."""

"""Outcomes in plain sentences, which the command prints and the library shows."""

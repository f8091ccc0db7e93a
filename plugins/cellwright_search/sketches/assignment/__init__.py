"""Layouts of unique machines and their paths: a generalised quadratic assignment problem."""

from cellwright_search.sketches.assignment.search import AssignmentSearch
from cellwright_search.sketches.assignment.structure import is_assignment
from cellwright_search.sketches.assignment.tables import AssignmentTables

__all__ = ["AssignmentSearch", "AssignmentTables", "is_assignment"]

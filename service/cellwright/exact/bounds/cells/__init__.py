"""Column generation with cells as columns; `gains` and `dual` have the argument."""

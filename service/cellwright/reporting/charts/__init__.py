"""The charts, drawn by matplotlib as inline SVG. Each is None where it would show nothing."""

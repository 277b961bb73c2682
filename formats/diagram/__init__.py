"""A design's single-line diagram, as SVG."""

from formats.diagram.drawing import draw_diagram

__all__ = ["draw_diagram"]

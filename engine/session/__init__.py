"""A user's data sets and analyses, and the file that holds them."""

from engine.session.state import Analysis, Fitted, Session

__all__ = ["Analysis", "Fitted", "Session"]

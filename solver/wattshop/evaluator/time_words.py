"""Moments and durations as a planner says them."""

from wattshop.shop.clock import Clock, duration_words

__all__ = ["duration_words", "moment_words", "period_words"]

moment_words = Clock.moment_text
period_words = Clock.period_text

"""Solving runs and delivering webhooks, inside `wattshop serve` or as `wattshop worker`."""

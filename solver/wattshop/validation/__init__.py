"""Everything that can be refused, or warned about, before a run is queued."""

"""How many random cases the slowest property tests try. `FUZZ_SCALE=5 make test` tries five times as many."""

import os

SCALE = int(os.environ.get("FUZZ_SCALE", "1"))

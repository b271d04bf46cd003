"""How deep the tests go.

`FUZZ_SCALE=3 make test` tries three times as many random cases, and adds the tests marked `thorough`.
"""

import os

SCALE = int(os.environ.get("FUZZ_SCALE", "1"))

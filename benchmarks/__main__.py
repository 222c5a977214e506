"""Usage: python -m benchmarks [NAME…]"""

import sys
from importlib import import_module

NAMES = (
    "keystrokes",
    "pictures",
    "queries",
    "notebook",
    "scripts",
    "start",
    "loading",
    "reading",
    "postgres",
    "memory",
    "analysis",
    "h2o",
    "tpch",
    "steps",
    "scaling",
    "charts",
    "clicks",
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"There is no benchmark “{name}”. Choose from: {', '.join(NAMES)}")
    module = import_module(f"benchmarks.{name}")
    print(f"\n{name}: {module.__doc__}", flush=True)
    module.main()

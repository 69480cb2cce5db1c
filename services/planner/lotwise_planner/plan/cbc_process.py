"""The child process in which CBC improves a plan."""

import gc
import sys

from lotwise_planner.child import serve

if __name__ == "__main__":
    # python-mip loads NumPy if it can, for tensors that no model here has. That would be a quarter of this process.
    sys.modules["numpy"] = None  # type: ignore[assignment]
    from lotwise_planner.plan.improvement import better_plans

    gc.freeze()  # So that the collection in each round passes over the modules.
    serve(better_plans)

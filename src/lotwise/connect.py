"""Keep a plant in step with an ERP. To add one, subclass `Source` and hand it to `run`; see docs/erp.md."""

from lotwise._connect.loop import Settings, run
from lotwise._connect.source import OperationState, Picture, Source

__all__ = ["OperationState", "Picture", "Settings", "Source", "run"]

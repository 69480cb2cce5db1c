"""The planner's workbench on the gateway: the planning board, and why-late, what-if, advise and promise."""

from lotwise_gateway.workbench.routes import router
from lotwise_gateway.workbench.servicer import add_service

__all__ = ["add_service", "router"]

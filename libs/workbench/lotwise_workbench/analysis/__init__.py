"""A planner's questions about a schedule: why an order is late, what would fix it, and when a new one can be had."""

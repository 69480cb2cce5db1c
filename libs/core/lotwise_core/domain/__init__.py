"""The plant, its orders and calendars, the schedule, its KPIs and the checker."""

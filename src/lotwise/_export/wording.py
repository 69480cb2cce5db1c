"""Labels that the terminal and the workbook share."""

KPI_LABELS = {
    "weighted_tardiness_hours": "Weighted tardiness (h)",
    "oem_tardiness_hours": "OEM tardiness (h)",
    "as_tardiness_hours": "AS tardiness (h)",
    "late_orders": "Late orders",
    "makespan_hours": "Makespan (h)",
    "setup_hours": "Setup (h)",
}
